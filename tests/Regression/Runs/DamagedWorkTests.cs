namespace Regge.Regression;

/// <summary>Interrupted work whose files have changed is never resumed.</summary>
public sealed class DamagedWorkTests : IDisposable
{
    private const string Spool = ".out.partial/work/slices.spool", Checkpoint = ".out.partial/work/slices.checkpoint";

    private readonly Sandbox box = new();

    [Fact]
    public void AnyChangedShortOrMissingFileIsNamedAsDamaged()
    {
        string[] run = ["run", box.Write("s.yaml", "{model: evolved, lattice: {box: 4}, matter: particles, max_time: 1, samples: 6}"), "--out", "out"];
        var held = box.StartHeld(0.6, run);
        Sandbox.Signal(held, "TERM");
        Sandbox.Finish(held).Expect(130);
        box.Hold.Release();

        void Refused(string file, Func<byte[], byte[]?> damage)
        {
            byte[] whole = File.ReadAllBytes(box.Path(file));
            File.Delete(box.Path(file));
            _ = damage([.. whole]) is byte[] damaged ? box.Write(file, damaged) : null;
            string error = box.Run([.. run, "--resume"]).Expect(2).Error;
            Assert.Matches($"{Path.GetFileName(file)}: this file is damaged.*--force", error);
            Assert.DoesNotContain("--resume", error);
            box.Write(file, whole);
        }

        static Func<byte[], byte[]> Flipped(Index at) => bytes =>
        {
            bytes[at] ^= 1;
            return bytes;
        };

        // The checkpoint has the header's length, the spool's length and hash, the rows, the header's hash, and the model's bytes.
        Array.ForEach<Index>([0, 3, 4, 20, 48, 70, 500, ^1], at => Refused(Checkpoint, Flipped(at)));
        Array.ForEach([0, 2, 60, 200], length => Refused(Checkpoint, bytes => bytes[..length]));
        Refused(Spool, Flipped(5000));
        Refused(Spool, bytes => bytes[..5000]);
        Refused(Spool, _ => null);

        box.Run([.. run, "--resume"]).Expect(0);
        box.Run([.. run[..^1], "whole"]).Expect(0);
        Assert.Equal(box.Digest("whole"), box.Digest("out"));
    }

    public void Dispose() => box.Dispose();
}
