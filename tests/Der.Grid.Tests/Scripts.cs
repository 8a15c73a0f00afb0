using System.Numerics;
using Der.Grid.Flow;
using Der.Input;

namespace Der.Grid.Tests;

/// <summary>Small circuits whose results can be worked out by hand.</summary>
internal static class Scripts
{
    /// <summary>A source too strong to sag, with exactly 1 kV from each phase of bus a to ground.</summary>
    public const string Source = "New Circuit.test bus1=a basekv=(3 sqrt) r1=0 x1=1e-6 r0=0 x0=1e-6\n";

    /// <summary>That source, and 1 + j2 ohms in each phase from there to bus b.</summary>
    public const string Line = Source + "New Line.ab bus1=a bus2=b r1=1 x1=2 r0=1 x0=2 c1=0 c0=0\n";

    public static Snapshot Solve(string script, double? hour = null) =>
        new PowerFlow(TestFeeders.Parse(script)).SolveSnapshot(hour is { } hours ? TimeSpan.FromHours(hours) : null);

    public static Complex Volts(this Snapshot snapshot, string bus, int phase = 1) =>
        snapshot.Nodes.Single(node => node.Bus.Name == bus && node.Phase == phase).Volts;

    public static Complex SourceKva(this Snapshot snapshot) => new(snapshot.Results.SourceKw(0), snapshot.Results.SourceKvar(0));

    public static IReadOnlyList<InputError> Errors(string script) =>
        Assert.Throws<InputException>(() => TestFeeders.Parse(script)).Errors;

    public static void AssertNear(Complex expected, Complex actual, double tolerance = 1e-3) =>
        Assert.True((expected - actual).Magnitude <= tolerance, $"Expected {expected}, but found {actual}.");

    public static void AssertSameVoltages(Snapshot expected, Snapshot actual)
    {
        Assert.Equal(expected.Nodes.Count, actual.Nodes.Count);
        Assert.All(expected.Nodes, node => AssertNear(node.Volts, actual.Volts(node.Bus.Name, node.Phase), 1e-4));
    }
}
