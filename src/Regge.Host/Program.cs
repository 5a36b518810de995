using Regge.Host.Cli;

return await CommandLine.RunAsync(args);
