using Regge.Host.Cli;

WideVectors.UseFor(args);
return await CommandLine.RunAsync(args);
