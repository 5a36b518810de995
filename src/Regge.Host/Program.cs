using Regge.Host.Cli;
using Regge.Host.Mpi;

Restart.For(args);
return Launcher.Of(args) is Launcher launcher ? SharedCommand.Run(args, launcher) : await CommandLine.RunAsync(args);
