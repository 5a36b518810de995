using Regge.Host.Scenarios;
using Regge.Host.Scenarios.Files;
using Regge.Host.Scenarios.Starts;

namespace Regge.Host.Models;

/// <summary>The keys of a cosmological box, and their binding.</summary>
internal static class CosmologyKeys
{
    private static readonly Cosmology Defaults = new();

    private static readonly Key Size = new("size", Kind.Number, "The box's comoving side, in Mpc/h.")
    {
        Default = Defaults.Size,
        Label = "side L (Mpc/h)",
        Foreign = [(["boxsize", "box_size", "box", "boxlength"], "Give size, in Mpc/h")],
    };

    private static readonly Key OmegaMatter = new("omega_m", Kind.Number, "Ω_m today, without h²; Λ makes up the rest.")
    {
        Default = Defaults.OmegaMatter,
        Label = "Ω_m",
        Foreign =
        [
            (["omega_cdm", "omega_c", "omega_dm", "omch2", "omega_m_h2", "ommh2"],
                "Give omega_m, which is Ω_cdm + Ω_b without h². From CLASS's omega_cdm and omega_b, or CAMB's omch2 and ombh2, it is their sum over h²"),
            (["omega0", "omega_0", "om0"], "Give omega_m"),
            (["omega_lambda", "omegalambda", "omega_l", "omega_de", "omega_k", "omk"], "The box is flat, so Ω_Λ is 1 − omega_m. Give omega_m alone"),
            (["omega_r", "omega_g", "omega_nu", "omega_ncdm", "omnuh2", "mnu", "m_ncdm", "n_eff", "n_ur", "t_cmb", "w", "w0", "wa", "tau", "tau_reio"],
                "The box holds only dust and Λ. Leave this out, and give a spectrum that was computed with it"),
        ],
    };

    private static readonly Key ReducedHubble = new("h", Kind.Number, "H₀ over 100 km/s/Mpc.")
    {
        Default = Defaults.ReducedHubble,
        Label = "h",
        Foreign = [(["h0", "h_0", "hubble", "hubbleparam"], "Give h, which is H₀ over 100 km/s/Mpc")],
    };

    private static readonly Key OmegaBaryon = new("omega_b", Kind.Number, "Ω_b, without h², for the built-in spectrum.")
    {
        Default = Defaults.OmegaBaryon,
        Label = "Ω_b",
        Foreign = [(["ombh2", "omega_b_h2", "omega_bh2"], "Give omega_b, which is this over h²")],
    };

    private static readonly Key SpectralIndex = new("n_s", Kind.Number, "n_s, for the built-in spectrum.") { Default = Defaults.SpectralIndex, Label = "n_s" };

    private static readonly Key Table = new(
        "spectrum", Kind.File, "Today's linear P(k), from CAMB or CLASS: k in h/Mpc and P in (Mpc/h)³. By default Eisenstein and Hu's fit.")
    {
        Example = "camb_matterpower.dat",
        Label = "spectrum",
    };

    private static readonly Key Sigma8 = new("sigma_8", Kind.Number, "Scales the spectrum. By default the fit has 0.81, and a file keeps its own.")
    {
        Example = "0.81",
        Label = "σ₈",
        Foreign =
        [
            (["a_s", "as", "ln10^{10}a_s", "ln_a_s_1e10", "loga", "scalar_amp"],
                "The amplitude is set by sigma_8, which CAMB and CLASS print. Or give their spectrum, which keeps its own"),
        ],
    };

    private static readonly Key Seed = new("seed", Kind.Whole, "The same seed gives the same modes on every mesh.") { Default = Defaults.Seed, Label = "seed" };

    private static readonly Key Amplitudes = new("amplitudes", Kind.Choice, "Random sizes of the modes, or exactly the spectrum's.")
    {
        Default = "gaussian",
        Choices = ["gaussian", "fixed"],
        Label = "amplitudes",
    };

    private static readonly Key Phases = new("phases", Kind.Choice, "inverted negates every mode of the seed. By default they are normal.")
    {
        Example = "inverted",
        Choices = ["normal", "inverted"],
        Label = "phases",
    };

    private static readonly Key KMax = new("k_max", Kind.Number, "Every mode above this wave number, in h/Mpc, is 0. σ₈ is still the whole spectrum's.")
    {
        Example = "0.027",
        Label = "greatest k (h/Mpc)",
    };

    private static readonly Key Particles = new(
        "particles", Kind.Whole, "N, for N³ particles that form halos. It must be even. Without it, each cell has one particle and nothing smaller forms.")
    {
        Example = "32",
        Label = "particles along a side",
        Foreign = [(["nsample", "npart", "n_particles", "ngrid"], "Give particles, which is their number along a side")],
    };

    private static readonly Key StartRedshift = new("start_redshift", Kind.Number, "The redshift of the first slice; with particles it is 24 by default.")
    {
        Default = Defaults.StartRedshift,
        Label = "first redshift",
    };

    private static readonly Key Redshifts = new(
        "redshifts", Kind.Numbers, "The rows after the first. By default those of 19, 9, 4, 2, 1, 0.5 and 0 that come after the start.")
    {
        Example = "[4, 1, 0]",
    };

    private static readonly Key InitialConditions = new(
        "initial_conditions", Kind.File, "Initial conditions in Gadget's format 1, 2 or HDF5. They give the side, the first redshift, Ω_m and h.")
    {
        Example = "ics.hdf5",
        Label = "initial conditions",
        Supersedes = [Table.Name, OmegaBaryon.Name, SpectralIndex.Name, Sigma8.Name, Seed.Name, Amplitudes.Name, Phases.Name, KMax.Name],
        Foreign = [(["ic", "ics", "initcondfile"], "Give initial_conditions")],
    };

    private static readonly Key VelocityUnit = new(
        "velocity_unit", Kind.Choice, "The unit of velocity in initial conditions that do not state it; by default km/s.")
    {
        Example = "m/s",
        Choices = ["km/s", "m/s", "cm/s"],
        Label = "their unit of velocity",
    };

    public static Key Cosmology { get; } = new(
        "cosmology", Kind.Group, "A box of particles from a power spectrum or initial conditions, in Mpc/h and redshifts. {} has every default.")
    {
        Example = "{size: 500}",
        Inner =
        [
            Size, Particles, OmegaMatter, ReducedHubble, Table, OmegaBaryon, SpectralIndex, Sigma8, Seed, Amplitudes, Phases, KMax, StartRedshift, Redshifts,
            InitialConditions, VelocityUnit,
        ],
        Supersedes = [Keys.Masses.Name, "hubble", "start", Keys.Lambda.Name, "max_time", Keys.Samples.Name, Keys.MassUnit.Name],
    };

    /// <summary>The keys that shape the built-in spectrum, and nothing else.</summary>
    private static Key[] OfFit => [OmegaBaryon, SpectralIndex];

    public static Cosmology? Bind(Settings scenario, InputFiles files)
    {
        if (scenario[Cosmology] is not Settings given)
        {
            return null;
        }

        if (given[InitialConditions] is FileName file)
        {
            return OfInitialConditions(given, file, files);
        }

        if (given[VelocityUnit] is not null)
        {
            throw Fault(given, VelocityUnit.Name, $"goes only with {InitialConditions}");
        }

        // The stored scenario shows only what was used.
        foreach (Key key in given[Table] is null ? [] : OfFit)
        {
            given[key] = null;
        }

        Cosmology cosmology = Read(given, files);
        if (given.Written(StartRedshift) is not null)
        {
            cosmology.StartRedshift = given.Get<double>(StartRedshift);
        }

        given[StartRedshift] = cosmology.StartRedshift;
        return cosmology;
    }

    public static IEnumerable<Warning> Warnings(Settings scenario) =>
        from key in OfFit
        where scenario[Cosmology] is Settings given && given[Table] is not null && given.Written(key) is not null
        select new Warning("unused-key", $"{Cosmology}.{key} has no effect, as it shapes only the built-in spectrum, and a file is given in its place.");

    private static InputException Fault(Settings given, string key, string problem) => new(given.OriginOf(key), $"{Cosmology}.{key}", problem);

    /// <summary>The file's values replace those of the keys, so that the stored scenario has them even where it lacks the file.</summary>
    private static Cosmology OfInitialConditions(Settings given, FileName file, InputFiles files)
    {
        double? Written(Key key) => given.Written(key) is null ? null : (double?)given[key];
        var keys = new GadgetKeys(
            Written(Size), Written(StartRedshift), Written(OmegaMatter), Written(ReducedHubble),
            given[VelocityUnit] is null ? null : given.Choose(VelocityUnit, ("km/s", 1.0), ("m/s", 1e-3), ("cm/s", 1e-5)));
        IInitialConditions source = files.Starts.Source<IInitialConditions>(file, found =>
            new GadgetStart(files.Starts.Open(found, (all, own) => new GadgetSet(all, own)), keys, (key, problem) => Fault(given, key, problem)));
        if (source is GadgetStart start)
        {
            (given[Size], given[StartRedshift], given[OmegaMatter]) = (start.Size, start.Redshift, start.OmegaMatter);
            given[ReducedHubble] = start.ReducedHubble ?? Defaults.ReducedHubble;
        }

        var cosmology = new Cosmology
        {
            Size = given.Get<double>(Size),
            OmegaMatter = given.Get<double>(OmegaMatter),
            ReducedHubble = given.Get<double>(ReducedHubble),
            StartRedshift = given.Get<double>(StartRedshift),
            Redshifts = (double[]?)given[Redshifts],
            InitialConditions = source,
        };
        given[Particles] = given[Particles] is not int along || along == cosmology.ParticlesAlong || Math.Pow(along, 3) == source.Count
            ? null
            : throw Fault(given, Particles.Name, $"{along}³ contradicts the initial conditions, which have {source.Count:N0}. Leave this key out");
        return cosmology;
    }

    private static Cosmology Read(Settings given, InputFiles files) => new()
    {
        Size = given.Get<double>(Size),
        OmegaMatter = given.Get<double>(OmegaMatter),
        ReducedHubble = given.Get<double>(ReducedHubble),
        Spectrum = given[Table] is FileName file ? SpectrumOf(files.Spectrum(file, "cosmology.spectrum")) : null,
        OmegaBaryon = (double?)given[OmegaBaryon] ?? Defaults.OmegaBaryon,
        SpectralIndex = (double?)given[SpectralIndex] ?? Defaults.SpectralIndex,
        Sigma8 = (double?)given[Sigma8],
        Seed = given.Get<int>(Seed),
        Amplitudes = given.Choose(Amplitudes, ("gaussian", Regge.Amplitudes.Gaussian), ("fixed", Regge.Amplitudes.Fixed)),
        Phases = given[Phases] is null ? Defaults.Phases : given.Choose(Phases, ("normal", Regge.Phases.Normal), ("inverted", Regge.Phases.Inverted)),
        KMax = (double?)given[KMax],
        Particles = (int?)given[Particles],
        Redshifts = (double[]?)given[Redshifts],
    };

    private static Spectrum SpectrumOf(NumberTable table) => new(table.Columns[0], table.Columns[1]);
}
