using Der.Home;
using Der.Operations;
using Der.Operations.Activations;
using Der.Operations.Subscriptions;
using Der.Protocol;
using Der.Simulator.Households;
using Der.Simulator.Loop;
using Der.Simulator.Outdoors;
using Der.Simulator.Scenarios;
using NodaTime;

namespace Der.Simulator.Tests;

public class BillTests
{
    [Theory]
    [InlineData("static", 0.3)]
    [InlineData("dynamic", 3.0)]
    [InlineData("financial", 0.3)]
    [InlineData("norway-elvia", null)]
    public async Task The_home_and_the_DSO_compute_the_same_bill(string tariff, double? levelKw)
    {
        var noon = Outdoors.Climate.Of(Season.Winter).FirstNoon;
        var world = new Neighbourhood(Feeders.Lane, new Scenario(), seed: 1, noon);
        var (home, zone) = (world.Homes[0], new Zone(ControlLoop.SettingsFor(new Scenario()), Feeders.Lane, epoch: 1));
        ContractChange[] homes = [new() { Home = home.Id, LevelKw = levelKw }];
        zone.Adopt(zone.Draft(new ContractChanges { Homes = homes, Tariff = Tariffs.TariffFile.TextOf(tariff) }, noon).Single());
        if (tariff is "dynamic" or "financial")
        {
            var request =
                new ActivationRequest { Id = "a", Kind = ActivationKind.Subscription, Start = noon.AddHours(5.5), Minutes = 100 };
            zone.Adopt(zone.Activations.Announce(request, noon));
        }

        var (agent, readings) = (new HomeAgent(home.Settings, home.Hardware), new List<Reading>());
        agent.Receive(zone.TakeNewLimits(noon)[home.Id]);
        for (; world.Now <= noon.AddHours(9); world.Advance(TimeSpan.FromMinutes(1)))
        {
            var step = await agent.StepAsync(new Moment(world.Now, world.Now - noon), TestContext.Current.CancellationToken);
            if (step.Report is { } report)
            {
                readings.AddRange(report.Readings);
                agent.ConfirmDelivery(report);
            }
        }

        var settled = zone.BeginSettlement(new YearMonth(noon.Year, noon.Month), world.Now).Settle((_, _, _) => readings)
            .Homes.Single();

        Assert.Equal(new Tariffs.Charges(settled.Fixed, settled.Capacity, settled.Energy, settled.Excess),
            agent.BillSoFar()?.Bill.Charges);
        Assert.Equal(levelKw < 1, settled.Excess > 0);
    }
}
