using Der.Operations.Activations;
using Der.Operations.Subscriptions;
using Der.Simulator.Loop;
using Der.Simulator.Scenarios;
using Der.Tariffs;

namespace Der.Simulator.Activations;

/// <summary>The control room: it sells each home with an agent a dynamic subscription, and announces the activations.</summary>
internal sealed class VirtualOperator(
    ActivationScenario scenario, IEnumerable<ClockWindow> periods, VirtualServer server, LevelAdvice advice)
{
    private readonly Queue<ClockWindow> waiting = new(periods);
    private readonly List<(Activation Activation, Preview Preview)> announced = [];

    /// <summary>By home id. Empty until the first announcement.</summary>
    public IReadOnlyDictionary<string, double> LevelsKw { get; private set; } = new Dictionary<string, double>();

    public IReadOnlyList<(Activation Activation, Preview Preview)> Announced => announced;

    /// <summary>An announcement waits for a server that is down, and is given up once its time has passed.</summary>
    public void Step(DateTimeOffset now, CancellationToken cancellationToken)
    {
        if (!waiting.TryPeek(out var period) || now < period.Start - scenario.Notice)
        {
            return;
        }

        LevelsKw = LevelsKw.Count > 0
            ? LevelsKw
            : advice.LevelsKw.ToDictionary(home => home.Key, home => scenario.LevelKw ?? home.Value);
        if (now >= period.End || LevelsKw.Count == 0)
        {
            waiting.Dequeue();
        }
        else if (server.IsUp)
        {
            waiting.Dequeue();
            ContractChange[] homes = [.. LevelsKw.Select(home => new ContractChange { Home = home.Key, LevelKw = home.Value })];
            server.Change(new ContractChanges { Homes = homes, Tariff = TariffFile.TextOf("dynamic") }, now);
            var request = new ActivationRequest
            {
                Id = $"activation-{announced.Count + 1}",
                Kind = ActivationKind.Subscription,
                Start = period.Start,
                End = period.End,
            };
            announced.Add(server.Announce(request, now, cancellationToken));
        }
    }
}
