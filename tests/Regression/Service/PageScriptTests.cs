using System.Text.RegularExpressions;

namespace Regge.Regression.Service;

public sealed partial class PageScriptTests
{
    [Fact]
    public void NoScriptImportsItselfThroughOthers()
    {
        Dictionary<string, string[]> imports = Directory.GetFiles(Path.Combine(Sandbox.Repository, "src/Regge.Host/Service/Page"), "*.js").ToDictionary(
            path => Path.GetFileName(path), path => Import().Matches(File.ReadAllText(path)).Select(match => match.Groups[1].Value).ToArray());
        HashSet<string> done = [];
        void Follow(string[] chain)
        {
            Assert.False(chain[..^1].Contains(chain[^1]), "the imports form a cycle: " + string.Join(" → ", chain));
            if (!done.Contains(chain[^1]))
            {
                Array.ForEach(imports[chain[^1]], next => Follow([.. chain, next]));
                done.Add(chain[^1]);
            }
        }

        Follow(["main.js"]);
        Assert.Equal(imports.Keys.Order(), done.Order());
    }

    [GeneratedRegex("""\b(?:from|import)\s*\(?["']\./([^"']+)["']""")]
    private static partial Regex Import();
}
