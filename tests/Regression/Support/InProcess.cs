using Regge.Host.Cli;

namespace Regge.Regression;

/// <summary>Runs the real command line inside the tests' own process, which saves compiling the program again for each case.</summary>
internal static class InProcess
{
    /// <summary>A process has one console and one working folder, so commands take turns.</summary>
    private static readonly Lock Turn = new();

    public static Outcome Run(string folder, string[] arguments)
    {
        lock (Turn)
        {
            (TextWriter oldOutput, TextWriter oldError, string oldFolder) = (Console.Out, Console.Error, Environment.CurrentDirectory);
            using StringWriter output = new(), error = new();
            try
            {
                Console.SetOut(output);
                Console.SetError(error);
                Environment.CurrentDirectory = folder;
                int code = Task.Run(() => CommandLine.RunAsync(arguments)).GetAwaiter().GetResult();
                return new Outcome(code, output.ToString(), error.ToString());
            }
            finally
            {
                Environment.CurrentDirectory = oldFolder;
                Console.SetOut(oldOutput);
                Console.SetError(oldError);
            }
        }
    }
}
