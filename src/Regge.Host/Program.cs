using Regge.Host.Cli;
using Regge.Host.Mpi;

Restart.For(args);
Launcher.HidePseudoTerminal();
return Launcher.Of(args) is Launcher launcher ? SharedCommand.Run(args, launcher) : await CommandLine.RunAsync(args);
