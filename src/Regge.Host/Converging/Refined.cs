using Regge.Host.Scenarios;

namespace Regge.Host.Converging;

/// <summary>The words for what a study of convergence has refined.</summary>
/// <param name="Plural">What there are three of.</param>
/// <param name="Axis">What a size counts.</param>
/// <param name="Name">Names the history of one size.</param>
/// <param name="Limit">Says what the limit and the error are.</param>
internal sealed record Refined(string Plural, string Axis, Func<int, string> Name, string[] Limit)
{
    public static Refined Of(Job job, MeshStudy study)
    {
        if (study.IsOfSteps && job.Settings[Keys.Step] is double step)
        {
            return new("steps", "blocks in a step", size => $"δt = {Numbers.Round(step / size, 4)}",
                ["The limit is extrapolated to continuous time, and the error is that of the shortest step's value."]);
        }

        if (study.IsOfParticles)
        {
            return new("numbers of particles", "particles along x", size => $"{size}³ particles",
            [
                "The limit is extrapolated to endless particles on this mesh, and the error is that of the most particles' value.",
                "More particles also bring shorter waves and smaller halos. The mesh has an error of its own, which --meshes finds.",
            ]);
        }

        bool isBox = job.Settings[Keys.Lattice] is Box;
        string ofParticles = "The particles have an error of their own, which is usually the larger.";
        return new("meshes", isBox ? "cubes along x" : "subdivision", size => isBox ? $"box {size}" : $"subdivide {size}",
        [
            "The limit is extrapolated to cells of no size, and the error is that of the finest mesh's value.",
            "A coarser mesh's error is its distance from the limit. The edges' lengths tend to zero with the cells.",
            .. job.Cosmology?.ParticlesAlong is null ? (string[])[] : [ofParticles + (job.Cosmology.Particles is null ? "" : " --particles finds it.")],
        ]);
    }
}
