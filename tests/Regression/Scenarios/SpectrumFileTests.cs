using System.Text;
using Regge.Host.Scenarios;

namespace Regge.Regression;

/// <summary>Spectra as CAMB, CLASS, NumPy, pandas and spreadsheets write them.</summary>
public sealed class SpectrumFileTests
{
    private const string Class = """
        # Matter power spectrum P(k) at redshift z=0
        # for k=1.04433e-05 to 10 h/Mpc,
        # number of wavenumbers equal to 4
        #    1:k (h/Mpc)              2:P (Mpc/h)^3

        """;

    private static readonly double[] Ks = [1e-4, 0.02, 0.5, 10], Powers = [460.5, 25000.5, 310.25, 0.25];

    [Theory]
    [InlineData("#           k/h    P           \n", "   {0:0.000000E+00}   {1:0.000000E+00}")]
    [InlineData(Class, "       {0:e12}       {1:e12} ")]
    [InlineData("", "{0:e18} {1:e18}")]
    [InlineData("k [h/Mpc]  P(k) [(Mpc/h)^3]\n", "{0} {1}")]
    [InlineData("# k [$h\\,\\mathrm{Mpc}^{-1}$], P [$h^{-3}\\,\\mathrm{Mpc}^3$]\n", "{0} {1}")]
    [InlineData("# H0 = 67.5 km/s/Mpc, k_pivot = 0.05 1/Mpc, z_reio = 7.7, do_nonlinear = 0\n# Linear P(k) from a transfer function\n", "{0} {1}")]
    [InlineData("k (h Mpc⁻¹);P (Mpc³/h³)\r\n", "{0};{1}\r")]
    [InlineData("k,P\nh/Mpc,(Mpc/h)^3\n", "{0},{1}")]
    [InlineData("P,k\n", "{1},{0}")]
    [InlineData(",k,pk\n", "{2},{0},{1}")]
    [InlineData(",0,1\n", "{2},{0},{1}")]
    [InlineData("0,1\n", "{0},{1}")]
    [InlineData("z,k,power\n", "0,{0},{1}")]
    [InlineData("# Linear P(k) for a 500 Mpc box\n", "{0} {1}")]
    [InlineData("# A (1.5 Gpc)^3 box, or 1 Gpc/h, or 1000 h^-1 kpc; box size in Mpc: 500; r_s = 147.1 Mpc\n# volume: 1 Gpc^3\n", "{0} {1}")]
    [InlineData("# k_eq = 0.0104 1/Mpc, k_max = 7 1/Mpc\n# k [h/Mpc] P\n", "{0} {1}")]
    [InlineData("# Linear P(k) at z = 0, for a non-linear run that starts at z = 99\n", "{0} {1}")]
    [InlineData("# do_nonlinear = 2\n# halofit_version = mead2020\n", "{0} {1}")]
    [InlineData("# NonLinear = NonLinear_none\n# Non-linear corrections are off\n", "{0} {1}")]
    [InlineData("k P_lin P_nl\n", "{0} {1} 7.5")]
    [InlineData("# k P_nl P_lin\n", "{0} 7.5 {1}")]
    [InlineData("# Linear and Halofit spectra\n# k [h/Mpc], Pnl [(Mpc/h)^3], Plin [(Mpc/h)^3]\n", "{0} 7.5 {1}")]
    [InlineData("k,P (non-linear),P (linear)\n", "{0},7.5,{1}")]
    [InlineData(",k,nonlinear,linear\n", "{2},{0},7.5,{1}")]
    [InlineData("k\tP\tP_L(k)\n", "{0}\t7.5\t{1}")]
    [InlineData("k,ratio,P\n", "{0},#DIV/0!,{1}")]
    public void ColumnsAreRead(string header, string row) => AssertRead(Table(header, row));

    [Theory]
    [InlineData("1e-4 0.02 0.5 10\n460.5 25000.5 310.25 0.25\n")]
    [InlineData(",0,1,2,3\n0,1e-4,0.02,0.5,10\n1,460.5,25000.5,310.25,0.25\n")]
    [InlineData("P;460,5;25000,5;310,25;0,25\nk;0,0001;0,02;0,5;10\n")]
    public void RowsAreRead(string text) => AssertRead(Encoding.UTF8.GetBytes(text));

    [Theory]
    [InlineData("(2, 4)", false, true)]
    [InlineData("(2, 4)", true, false)]
    [InlineData("(4, 2)", false, false)]
    [InlineData("(4, 2)", true, true)]
    public void AnArrayIsReadEitherWayRound(string shape, bool byColumn, bool areApart)
    {
        double[] values = areApart ? [.. Ks, .. Powers] : [.. Ks.Zip(Powers).SelectMany(pair => (double[])[pair.First, pair.Second])];
        AssertRead(NumPyTests.Saved("<f8", shape, NumPyTests.Bytes(values), byColumn));
    }

    [Theory]
    [InlineData("a", "# Matter power spectrum P(k) at redshift z=0.5\n", "{0} {1}", "line 1: this spectrum is for z = 0.5")]
    [InlineData("a", "z,k,power\n", "2,{0},{1}", "for z = 2")]
    [InlineData("a", "# a title\n# 1:k (1/Mpc) 2:P (Mpc)^3\n", "{0} {1}", "line 2: '1:k (1/Mpc) 2:P (Mpc)^3' names other units")]
    [InlineData("a", "k [h/Mpc],P [Mpc^3]\n", "{0},{1}", "other units")]
    [InlineData("a", "k,P\n1/Mpc,Mpc^3\n", "{0},{1}", "other units")]
    [InlineData("a", "# k in h/kpc\n", "{0} {1}", "other units")]
    [InlineData("a", "k,P_nl\n", "{0},{1}", "non-linear")]
    [InlineData("a", "# Halofit\n", "{0} {1}", "non-linear")]
    [InlineData("run_pk_nl.dat", Class, "{0} {1}", "non-linear")]
    [InlineData("run_tk.dat", "", "{0} {1}", "transfer functions")]
    [InlineData("a", "# k T(k)\n", "{0} {1}", "transfer functions")]
    [InlineData("a", "", "{0} {1} 1.5 2.5 3.5", "this has 5")]
    [InlineData("a", "k,P_cb,P_total\n", "{0},{1},{1}", "could be the power")]
    [InlineData("a", "# k Delta^2\n", "{0} {1}", "k and P themselves")]
    [InlineData("a", "# k P\n", "{0} -{1}", "a, line 2: cosmology.spectrum")]
    [InlineData("a", "# P(k) for a 500 Mpc box, with k in 1/Mpc\n", "{0} {1}", "other units")]
    [InlineData("a", "# for k = 1e-4 to 10 Mpc^-1\n", "{0} {1}", "other units")]
    [InlineData("a", "# k_max = 10 1/Mpc\n", "{0} {1}", "other units")]
    [InlineData("a", "# P in 1000 Mpc^3\n", "{0} {1}", "other units")]
    [InlineData("a", "# in units of 1 Mpc\n", "{0} {1}", "other units")]
    [InlineData("a", "# lengths in h^-1 kpc\n", "{0} {1}", "other units")]
    [InlineData("a", "k [1/Mpc],P_lin,P_nl\n", "{0},{1},7.5", "other units")]
    [InlineData("a", "# P(k) at the starting redshift 99\n", "{0} {1}", "for z = 99")]
    [InlineData("a", "# do_nonlinear = 3\n", "{0} {1}", "non-linear")]
    [InlineData("a", "# Non-linear P(k) for a non-linear run\n", "{0} {1}", "non-linear")]
    [InlineData("a", "k P P_nl\n", "{0} {1} 7.5", "head it P_lin")]
    [InlineData("a", "k P_lin_cb P_lin_total\n", "{0} {1} 7.5", "could be the power")]
    [InlineData("a", "", "-{0} {1}", "N-GenIC's tables hold x = log₁₀ k and y = log₁₀ Δ². From those, write k = 10^x in h/Mpc and P = 2π² 10^y / k³")]
    [InlineData("a", "k,P\n#N/A,5500\n", "{0},{1}", "line 2: k: '#N/A' is a spreadsheet's")]
    public void WhatIsNotTodaysLinearSpectrumIsRefusedWithItsCause(string name, string header, string row, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Load(name, Table(header, row))).Message);

    [Theory]
    [InlineData("run2pk_nl.dat lcdm_nl_pk.dat testpk_nl.dat testz1_pk_cb_nl.dat nl_pk.txt Pk-NL-z0.csv lcdmNL.dat pknonlin.dat lcdmhalofit.dat", true)]
    [InlineData("only_pk.dat final_pk.dat ONLY_PK.DAT ornl_pk.dat fnl100_pk.dat f_NL_10_pk.dat fNL_pk.dat no_nl_pk.dat canon_linear.dat nohalofit.dat", false)]
    public void ANameShowsANonLinearSpectrum(string names, bool isRefused) => Assert.All(
        names.Split(' '), name => Assert.Equal(isRefused, Record.Exception(() => Load(name, Table("", "{0} {1}")))?.Message.Contains("non-linear") ?? false));

    [Theory]
    [InlineData("matterpower.dat", "do_nonlinear = 0", null)]
    [InlineData("matterpower.dat", "do_nonlinear = 1", "my_run_params.ini, line 1: with do_nonlinear = 1, 'my_run_matterpower.dat' is a non-linear")]
    [InlineData("matterpower.dat", "do_nonlinear = 2", null)]
    [InlineData("matterpower.csv", "do_nonlinear=3 # both", "non-linear")]
    [InlineData("matterpower.dat", "#do_nonlinear = 1", null)]
    [InlineData("matterpower.dat", "transfer_power_var = 10", "not the spectrum of the matter")]
    [InlineData("power_early.dat", "", "transfer_redshift(1) = 9")]
    [InlineData("matterpower_2.dat", "", "transfer_redshift(2) = 0.5")]
    [InlineData("matterpower_renamed.dat", "", "may not be today's")]
    [InlineData("pk.dat", "do_nonlinear = 1", null)]
    public void CambsParametersAreHonoured(string name, string setting, string? words)
    {
        string parameters = $"""
            {setting}
            transfer_num_redshifts = 3
            transfer_redshift(1) = 9
            transfer_redshift(2) = 0.5
            transfer_redshift(3) = 0.000000E+00
            transfer_matterpower(1) = power_early.dat
            transfer_matterpower(3) = matterpower.dat
            """;
        using var box = new Sandbox();
        File.WriteAllBytes(box.Path($"my_run_{name}"), Table("", "{0} {1}"));
        box.Write("my_run_params.ini", parameters);
        string scenario = box.Path(box.Write("s.yaml", $"{{model: evolved, cosmology: {{spectrum: my_run_{name}}}}}"));
        Exception? refusal = Record.Exception(() => ScenarioSource.FromFile(scenario).Load());
        Assert.True(words is null ? refusal is null : refusal is InputException && refusal.Message.Contains(words), refusal?.Message);

        // Files that were sent are all that can be reached, even by a path that leads to the disk.
        Assert.Equal(Powers, Load(box.Path($"my_run_{name}"), Table("", "{0} {1}")).Cosmology!.Spectrum!.Power);
    }

    [Fact]
    public void AStoredRunKeepsTheSpectrumThatItWasMadeFrom()
    {
        using var box = new Sandbox();
        File.WriteAllBytes(box.Path("lcdm_nl_pk.dat"), Table("k,P\n#N/A,5500\n", "{0},{1}"));
        string scenario = box.Path(box.Write("s.yaml", "{model: evolved, cosmology: {spectrum: lcdm_nl_pk.dat}}"));
        Assert.Equal(Powers, ScenarioSource.FromStored(scenario).Load().Cosmology!.Spectrum!.Power);
    }

    private static byte[] Table(string header, string row) =>
        Encoding.UTF8.GetBytes(header + string.Concat(Ks.Select((k, i) => string.Format(row, k, Powers[i], i) + "\n")));

    private static void AssertRead(byte[] file)
    {
        Spectrum spectrum = Load("a", file).Cosmology!.Spectrum!;
        Assert.Equal(Ks, spectrum.K);
        Assert.Equal(Powers, spectrum.Power);
    }

    private static Job Load(string name, byte[] file) =>
        (ScenarioSource.FromText($"{{model: evolved, cosmology: {{spectrum: {name}}}}}", "s") with
        {
            Files = InputFiles.Of(new Dictionary<string, byte[]> { [name] = file }),
        }).Load();
}
