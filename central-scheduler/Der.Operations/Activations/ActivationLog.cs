namespace Der.Operations.Activations;

/// <summary>Every activation that has been decided, by id and by home.</summary>
internal sealed class ActivationLog
{
    private readonly Dictionary<string, Activation> byId = [];
    private readonly Dictionary<string, Dictionary<string, HomeOrder>> ordersByHome = [];

    public IReadOnlyCollection<Activation> All => byId.Values;

    public Activation? Find(string id) => byId.GetValueOrDefault(id);

    /// <summary>Replaces the one with its id.</summary>
    public void Put(Activation activation)
    {
        foreach (var order in Find(activation.Id)?.Orders ?? [])
        {
            ordersByHome[order.Home].Remove(activation.Id);
        }

        byId[activation.Id] = activation;
        foreach (var order in activation.Orders)
        {
            ordersByHome.TryAdd(order.Home, []);
            ordersByHome[order.Home][activation.Id] = order;
        }
    }

    /// <summary>Those that take effect, or took it, in no particular order.</summary>
    public IEnumerable<(Activation Activation, HomeOrder Order)> Of(string homeId) =>
        (ordersByHome.GetValueOrDefault(homeId) ?? [])
            .Select(pair => (Activation: byId[pair.Key], Order: pair.Value))
            .Where(entry => entry.Activation.TakesEffect);
}
