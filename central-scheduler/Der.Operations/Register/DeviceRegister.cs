using Der.Grid.Model;
using Der.Operations.Forecasting;
using Der.Protocol;

namespace Der.Operations.Register;

/// <summary>Ties the zone's homes and measuring points to the loads of its feeder.</summary>
internal sealed class DeviceRegister
{
    private const string WholeFeeder = "head";

    public DeviceRegister(ZoneSettings settings, Feeder feeder, Almanac almanac)
    {
        Customers = [.. feeder.Loads.Select(load => new Customer(load, feeder))];
        var byName = Customers.ToDictionary(customer => customer.Name, StringComparer.OrdinalIgnoreCase);

        // Topics tell capitals from small letters and OpenDSS does not, so one spelling has to be chosen.
        var namedAfterLoads = Customers.Select(customer => new HomeSite(customer.Name.ToLowerInvariant(), customer.Name));
        var sites = settings.Homes.Count > 0 ? settings.Homes : namedAfterLoads.Where(site => Topic.IsValidId(site.Id));
        foreach (var site in sites)
        {
            var customer = byName[site.Load];
            Homes[site.Id] = customer.Home = new HomeRecord(site.Id, customer);
        }

        var points = settings.Points.Count > 0 ? settings.Points : [new MeasuringPoint(WholeFeeder, [.. byName.Keys])];
        foreach (var point in points)
        {
            var behind = point.Loads.Select(load => byName[load]).ToList();
            var area = Areas[point.Id] = new MeasuredArea(behind, almanac);
            behind.ForEach(customer => customer.Area = area);
        }
    }

    public IReadOnlyList<Customer> Customers { get; }

    public OrderedDictionary<string, HomeRecord> Homes { get; } = [];

    public OrderedDictionary<string, MeasuredArea> Areas { get; } = [];
}
