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
    public void WhatIsNotTodaysLinearSpectrumIsRefusedWithItsCause(string name, string header, string row, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Load(name, Table(header, row))).Message);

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
