using System.Numerics;
using System.Text.RegularExpressions;
using Der.Grid.Elements;
using Der.Grid.Flow;
using Der.Grid.Linear;
using Der.Input;

namespace Der.Grid.Tests;

public partial class PropertyTests
{
    private const long MaxBytesPerScript = 50_000_000;

    private static readonly string[] OddNumbers = ["0", "1", "2", "3", "4", "24", "-1", "1e300", "1e-300", "1e-9", "2147483647"];

    private static readonly string[] Oddities =
    [
        "nan", "99999999999", "\"", "(", "[", "]", "|", "~", "=", ".", "..", "/*",
        "\0", "\e[2J", "\n", "[]", "(1 0 /)", "like=", "@x", "*", "yes", "delta", "b.0", "b.1.1.1", "b.4", "(file=Master.dss)",
            "\nClear\n",
        "\nRedirect Master.dss\n", "\nSolve\n", "\nAllocateLoads\n", "phases=1", "phases=2", "windings=3", "enabled=no",
    ];

    public static TheoryData<int> Batches => [.. Enumerable.Range(0, 4)];

    [Theory]
    [MemberData(nameof(Batches))]
    public void Power_balances_on_random_feeders(int batch) => Assert.All(Enumerable.Range(50 * batch, 50), seed =>
    {
        var made = new RandomFeeder(seed);
        var flow = new PowerFlow(TestFeeders.Parse(made.Script));

        var snapshot = flow.SolveSnapshot();

        // The losses are added up element by element here, which is not how the power flow finds them.
        Controls.ISolvedNetwork network = flow.State;
        var losses = network.Elements.Index().Where(entry => entry.Item is not Source)
            .SelectMany(entry => entry.Item.Terminals.Select((_, terminal) => network.Kva(entry.Index, terminal)))
            .Aggregate(Complex.Zero, Complex.Add);
        Assert.Equal(StepOutcome.Solved, snapshot.Results.Outcome(0));
        Scripts.AssertNear(new Complex(made.Kw, made.Kvar) + losses, snapshot.SourceKva(), 1e-4);
        Assert.Equal(losses.Real, snapshot.Results.LossesKw(0), 1e-4);
        Assert.True(losses.Real >= 0);
    });

    [Theory]
    [MemberData(nameof(Batches))]
    public void The_linear_network_of_a_random_feeder_is_exact_at_its_operating_point(int batch) =>
        Assert.All(Enumerable.Range(25 * batch, 25), seed =>
        {
            var feeder = TestFeeders.Parse(new RandomFeeder(seed).Script);
            var lineariser = new Lineariser(feeder, new GridLimits());

            var (network, flow) = lineariser.Linearise(feeder.Powers(load => (load.Kw, load.Kvar)));

            var (flowKw, voltagePu) = (new double[network.Nodes.Count], new double[network.Nodes.Count]);
            network.Flows([.. network.Nodes.Select(node => node.BaseLoadKw[0])], flowKw);
            network.Voltages(0, flowKw, voltagePu);
            Assert.Equal(
                feeder.Loads.Sum(load => load.Kw), flowKw.Where((_, node) => network.Nodes[node].Parent is null).Sum(), 1e-9);
            Assert.All(feeder.Connections.Select(connection => connection.Watch).OfType<int>(), watch =>
                Assert.Equal(flow.Watched(0)[watch], voltagePu[lineariser.NodesWatching(watch)[0]], 1e-9));
        });

    [Theory]
    [MemberData(nameof(Batches))]
    public void Mangled_text_is_either_solved_or_refused_with_places(int batch)
    {
        var clean = File.ReadAllText(Checkout.PathOf("tests/Der.Grid.Tests/EveryClass.dss"));
        using var folder = new ScratchFolder();
        Assert.True(Survives(folder.Write("Master.dss", clean)));

        var solved = 0;
        Assert.All(Enumerable.Range(400 * batch, 400), seed =>
        {
            var path = folder.Write("Master.dss", Mangle(clean, new Random(seed)));
            var bytes = GC.GetAllocatedBytesForCurrentThread();
            solved += Survives(path) ? 1 : 0;
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - bytes, 0, MaxBytesPerScript);
        });
        Assert.InRange(solved, 40, 360);
    }

    [Fact]
    public void Files_that_include_each_other_exponentially_are_refused()
    {
        using var folder = new ScratchFolder();
        for (var level = 0; level < 30; level++)
        {
            folder.Write($"{level}.dss", level < 29 ? $"Redirect {level + 1}.dss\nRedirect {level + 1}.dss" : "");
        }

        Assert.Contains("too many", Assert.Throws<InputException>(() => FeederFile.Read(folder.PathOf("0.dss"))).Message);
    }

    private static bool Survives(string path)
    {
        try
        {
            var feeder = FeederFile.Read(path);
            var snapshot = new PowerFlow(feeder).SolveSnapshot();
            new Lineariser(feeder, new GridLimits()).Linearise(feeder.Powers(load => (1, 0)));
            new PowerFlow(feeder).SolveModel([TimeSpan.FromHours(1), TimeSpan.FromHours(30)]);
            Assert.True(!snapshot.Results.Converged(0) || snapshot.Nodes.All(node => double.IsFinite(node.Pu)));
            return true;
        }
        catch (InputException exception)
        {
            Assert.NotEmpty(exception.Errors);
            Assert.All(exception.Errors, error =>
                Assert.True(error.File == path && !error.Cause.Any(char.IsControl), error.ToString()));
            return false;
        }
    }

    // Half of the scripts only get other numbers, and so reach the solver more often.
    private static string Mangle(string text, Random random)
    {
        var keepsSyntax = random.Next(2) == 0;
        for (var changes = random.Next(1, 4); changes > 0; changes--)
        {
            var (at, oddity) = (random.Next(text.Length), Oddities[random.Next(Oddities.Length)]);
            var found = (keepsSyntax ? Number() : PropertyValue()).Match(text, at);
            text = (keepsSyntax ? -1 : random.Next(4)) switch
            {
                -1 => text.Remove(found.Index, found.Length).Insert(found.Index, OddNumbers[random.Next(OddNumbers.Length)]),
                0 => text.Insert(at, oddity),
                1 => text.Remove(at, Math.Min(random.Next(1, 60), text.Length - at)),
                2 => text.Insert(Math.Max(at, text.IndexOf('\n', at)), $" {oddity}"),
                _ => text.Remove(found.Index, found.Length).Insert(found.Index, oddity),
            };
        }

        return text;
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();

    [GeneratedRegex(@"(?<==)\S+")]
    private static partial Regex PropertyValue();
}
