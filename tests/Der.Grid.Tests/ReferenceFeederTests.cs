using System.Numerics;
using Der.Grid.Flow;
using Der.Grid.Model;

namespace Der.Grid.Tests;

public class ReferenceFeederTests
{
    private const double TolerancePu = 1e-5;

    [Theory]
    [InlineData("european-lv/Master.dss", "european-lv/reference")]
    [InlineData("csiro-lv-r/Master.dss", "csiro-lv-r/reference")]
    [InlineData("ieee4/4Bus-YY-Bal.DSS", "ieee4/reference/YY")]
    [InlineData("ieee4/4Bus-DY-Bal.DSS", "ieee4/reference/DY")]
    [InlineData("ieee4/4Bus-GrdYD-Bal.DSS", "ieee4/reference/GrdYD")]
    [InlineData("ieee4/4Bus-YD-Bal.DSS", "ieee4/reference/YD")]
    [InlineData("ieee4/4Bus-OYOD-Bal.DSS", "ieee4/reference/OYOD")]
    [InlineData("ieee13/13Bus/IEEE13Nodeckt.dss", "ieee13/reference")]
    [InlineData("ieee123/123Bus/IEEE123Master.dss", "ieee123/reference")]
    [InlineData("ieee8500/Master.dss", "ieee8500/reference/balanced")]
    [InlineData("ieee8500/Master-unbal.dss", "ieee8500/reference/unbalanced")]
    [InlineData("ieee8500/Run_8500Node.dss", "ieee8500/reference/balanced")]
    public void A_snapshot_with_the_models_own_controls_matches_OpenDSS(string master, string reference)
    {
        var snapshot = new PowerFlow(FeederFile.Read(Reference.PathOf(master))).SolveSnapshot();

        Assert.Equal(
            Reference.Rows($"{reference}/taps.csv").Select(row => $"transformer.{row["transformer"]} {row["tap_step"]}"),
            snapshot.Taps.Select(tap => $"{tap.Transformer.ToLowerInvariant()} {tap.Step}"));
        Assert.Equal(
            Reference.Rows($"{reference}/capacitors.csv").Select(row => $"capacitor.{row["capacitor"]} {row["closed"]}"),
            snapshot.Capacitors.Select(capacitor => $"{capacitor.Capacitor.ToLowerInvariant()} {capacitor.ClosedSteps}"));
        AssertMatches(reference, snapshot);
    }

    [Theory]
    [InlineData("ieee13/13Bus/IEEE13Nodeckt.dss", "ieee13/reference")]
    [InlineData("ieee123/123Bus/IEEE123Master.dss", "ieee123/reference")]
    [InlineData("ieee8500/Master-unbal.dss", "ieee8500/reference/unbalanced")]
    public void A_snapshot_with_the_references_taps_and_no_controls_matches_OpenDSS(string master, string reference)
    {
        var taps = Reference.Rows($"{reference}/taps.csv")
            .Select(row => $"Transformer.{row["transformer"]}.wdg={row["winding"]} tap={row["tap_pu"]}\n");

        var feeder = TestFeeders.Edited(master, $"{string.Concat(taps)}Set controlmode=off");

        AssertMatches(reference, new PowerFlow(feeder).SolveSnapshot());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(566)]
    [InlineData(1440)]
    public void A_minute_of_the_European_feeder_matches_OpenDSS(int minute)
    {
        var flow = new PowerFlow(FeederFile.Read(Reference.PathOf("european-lv/Master.dss")));

        AssertMatches($"european-lv/reference/minute-{minute:0000}", flow.SolveSnapshot(TimeSpan.FromMinutes(minute)));
    }

    [Fact]
    public void The_whole_day_of_the_European_feeder_matches_OpenDSS()
    {
        var feeder = FeederFile.Read(Reference.PathOf("european-lv/Master.dss"));
        var voltages = feeder.Watches.Count(watch => watch.Kind == WatchKind.Voltage);

        var results = new PowerFlow(feeder)
            .SolveModel([.. Enumerable.Range(1, 1440).Select(minute => TimeSpan.FromMinutes(minute))]);

        foreach (var (step, row) in Reference.Rows("european-lv/reference/day.csv").Index())
        {
            var pu = results.Watched(step)[..voltages].ToArray();
            Assert.Equal(row.Number("source_kw"), results.SourceKw(step), 1e-3);
            Assert.Equal(row.Number("losses_kw"), results.LossesKw(step), 1e-5 + 1e-4 * row.Number("losses_kw"));
            Assert.Equal(row.Number("min_lv_pu"), pu.Min(), TolerancePu);
            Assert.Equal(row.Number("max_lv_pu"), pu.Max(), TolerancePu);
        }
    }

    private static void AssertMatches(string reference, Snapshot snapshot)
    {
        var solved = snapshot.Nodes.ToDictionary(node => $"{node.Bus.Name}.{node.Phase}");
        var rows = Reference.Rows($"{reference}/voltages.csv");
        Assert.Equal(rows.Count, solved.Count);
        var worstPu = 0.0;
        foreach (var row in rows)
        {
            var node = solved[$"{row["bus"]}.{row["phase"]}"];
            var expected = Complex.FromPolarCoordinates(row.Number("volts"), double.DegreesToRadians(row.Number("angle_deg")));
            worstPu = Math.Max(worstPu, (expected - node.Volts).Magnitude / node.Bus.BaseVolts);

            // OpenDSS gives the open delta's 4.16 kV buses the 12.47 kV base, and Der gives them their own.
            var baseRatio = reference.EndsWith("OYOD", StringComparison.Ordinal) && row["bus"] is "n3" or "n4" ? 12.47 / 4.16 : 1;
            Assert.Equal(row.Number("pu") * baseRatio, node.Pu, TolerancePu);
        }

        var summary = Reference.Rows($"{reference}/summary.csv")[0];
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{reference}: {worstPu:0.0e0} pu, losses {snapshot.Results.LossesKw(0) / summary.Number("losses_kw") - 1:0.0e0}");
        Assert.Equal(StepOutcome.Solved, snapshot.Results.Outcome(0));
        Assert.InRange(worstPu, 0, TolerancePu);
        AssertClose(summary.Number("source_kw"), snapshot.Results.SourceKw(0));
        AssertClose(summary.Number("source_kvar"), snapshot.Results.SourceKvar(0));
        AssertClose(summary.Number("losses_kw"), snapshot.Results.LossesKw(0));
        AssertClose(summary.Number("losses_kvar"), snapshot.Results.LossesKvar(0));
    }

    // Within 0.01 %, and the rounding of the reference to five decimals.
    private static void AssertClose(double expected, double actual) =>
        Assert.Equal(expected, actual, 1e-4 * Math.Abs(expected) + 5e-6);
}
