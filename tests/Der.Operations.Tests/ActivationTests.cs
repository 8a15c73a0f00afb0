using Der.Operations.Activations;
using Der.Protocol;

namespace Der.Operations.Tests;

public sealed class ActivationTests
{
    private readonly TestZone street = new();

    private ActivationDesk Desk => street.Zone.Activations;

    [Fact]
    public void Dynamic_homes_are_held_to_their_levels_financial_ones_pay_and_static_ones_are_left_alone()
    {
        street.Subscribe("dynamic", 3, "a1");
        street.Subscribe("financial", 4, "a2");
        street.Subscribe("static", 5, "a3");

        street.Announce(street.Request(ActivationKind.Subscription));

        var (held, priced) = (Assert.Single(street.Limits("a1").Limits), Assert.Single(street.Limits("a2").Limits));
        Assert.Equal((3, 3600, false, street.Now.AddHours(1)), (held.LimitKw, held.AveragingSeconds, held.Priced, held.Start));
        Assert.Equal((4, true), (priced.LimitKw, priced.Priced));
        Assert.Empty(street.Limits("a3").Limits);
    }

    [Fact]
    public void The_14a_floor_follows_from_the_devices_and_names_only_those_that_may_be_dimmed()
    {
        InstalledDevice[] installed =
        [
            new() { Id = "car", Class = DeviceClass.Charger, RatedKw = 11 },
            new() { Id = "bike", Class = DeviceClass.Charger, RatedKw = 2 },
            new() { Id = "up", Class = DeviceClass.HeatPump, RatedKw = 3 },
            new() { Id = "down", Class = DeviceClass.HeatPump, RatedKw = 6 },
            new() { Id = "battery", Class = DeviceClass.Battery, RatedKw = 5 },
            new() { Id = "sauna", Class = DeviceClass.Other, RatedKw = 9 },
        ];
        street.Zone.Receive("big", new HomeReport { At = street.Now, Devices = [], Installed = installed }, street.Now);

        var activation = street.Announce(street.Request(ActivationKind.Floor14a));

        var limit = Assert.Single(street.Limits("big").Limits);
        Assert.Equal((10.5, LimitScope.Controllable), (limit.LimitKw, limit.Covers));
        Assert.Equal(["car", "up", "down", "battery"], limit.Devices);
        Assert.Single(activation.Orders);
    }

    [Fact]
    public void A_radial_is_the_homes_behind_a_line()
    {
        var village = new Zone(
            TestZone.Settings, Grid.FeederFile.Read(Checkout.PathOf("examples/feeders/village/Master.dss")), 1);
        var radials = village.Homes(street.Now).ToLookup(home => home.Radial, home => home.Id);

        Assert.Equal(2, radials.Count);
        Assert.All(radials, radial => Assert.Equal(radial, village.Activations
            .Draft(Import(2) with { Radial = radial.Key.ToUpperInvariant() }, street.Now).Orders.Select(order => order.Home)));
    }

    [Fact]
    public void Where_activations_overlap_the_strictest_binds_and_cancelling_it_leaves_the_other()
    {
        street.Report("b1", street.Car(neededKwh: 14, dueInHours: 2));
        street.Announce(Import(5) with { Start = null });
        var strict = street.Announce(Import(3) with { Start = null });
        Assert.Equal(2, street.Plan().PowerKw("b1", "car")[0] ?? 0, tolerance: 0.01);

        street.Now = street.Now.AddMinutes(5);
        street.Adopt(Desk.Cancel(strict.Request.Id, street.Now));

        Assert.Equal(4, street.Plan().PowerKw("b1", "car")[0] ?? 0, tolerance: 0.01);
    }

    [Fact]
    [Trait("Pitfall", "L5")]
    public void A_cancelled_activation_ends_now_with_a_spread_and_one_not_begun_disappears()
    {
        var (running, coming) = (street.Announce(Import(3) with { Start = null }), street.Announce(Import(4)));
        street.Now = street.Now.AddMinutes(20);

        street.Adopt(Desk.Cancel(running.Request.Id, street.Now));
        street.Adopt(Desk.Cancel(coming.Request.Id, street.Now));

        Assert.Equal((street.Now, 600), (Assert.Single(street.Limits("a1").Limits).End, street.Limits("a1").SpreadSeconds));
    }

    [Fact]
    public void An_extension_moves_the_end_later_but_never_earlier_or_after_it_is_over()
    {
        var id = street.Announce(Import(3)).Request.Id;
        var before = street.Limits("a1").Version;

        street.Adopt(Desk.Extend(id, street.Now.AddHours(5), street.Now));

        Assert.Equal(street.Now.AddHours(5), Assert.Single(street.Limits("a1").Limits).End);
        Assert.True(street.Limits("a1").Version.IsNewerThan(before));
        Assert.Throws<RefusedException>(() => Desk.Extend(id, street.Now.AddHours(4), street.Now));
        Assert.Throws<RefusedException>(() => Desk.Extend(id, street.Now.AddHours(7), street.Now.AddHours(6)));
    }

    [Fact]
    public void Asking_twice_makes_one_activation_and_an_id_cannot_be_used_for_another()
    {
        var request = Import(3) with { Homes = ["a1"], Start = null, End = null, Minutes = 30 };
        var first = street.Announce(request);

        Assert.Same(first, Desk.Announce(request with { Homes = ["a1"] }, street.Now.AddHours(2)));
        Assert.Equal(
            RefusalKind.Conflict, Assert.Throws<RefusedException>(() => street.Announce(request with { Homes = ["a2"] })).Kind);
    }

    [Fact]
    [Trait("Pitfall", "L1")]
    public void Zero_and_open_ended_are_limits_and_a_negative_one_is_refused_with_every_other_fault()
    {
        street.Announce(street.Request(ActivationKind.ExportLimit) with { LimitKw = 0, End = null });
        var wrong = Import(-0.5) with { Id = "a b", Homes = ["a1", "a9"], End = street.Now.AddHours(-1) };

        var refusal = Assert.Throws<RefusedException>(() => street.Announce(wrong));

        Assert.Equal(4, refusal.Objections.Count);
        var limit = Assert.Single(street.Limits("a1").Limits);
        Assert.Equal((FlowDirection.Export, 0, null), (limit.Direction, limit.LimitKw, limit.End));
    }

    [Fact]
    public void No_home_is_ever_given_more_limits_than_a_document_holds()
    {
        var refusal = Assert.Throws<RefusedException>(
            () => Enumerable.Range(0, 200).Select(_ => street.Announce(Import(3))).ToList());

        Assert.Equal(RefusalKind.Conflict, refusal.Kind);
        Assert.Equal(100, street.Limits("a1").Limits.Count);
    }

    [Fact]
    public void An_announcement_follows_a_level_that_is_raised_before_it_begins()
    {
        street.Subscribe("dynamic", 3, "a1");
        street.Announce(street.Request(ActivationKind.Subscription));
        Assert.Empty(Desk.TakeDue(street.Now));

        street.Subscribe("dynamic", 6, "a1", "a2");
        street.Adopt(Assert.Single(Desk.TakeDue(street.Now)));

        Assert.Equal([6, 6], new[] { street.Limits("a1"), street.Limits("a2") }.Select(document => document.Limits[0].LimitKw));
    }

    [Fact]
    public void The_preview_shows_the_relief_the_cure_and_the_cost_and_changes_nothing()
    {
        var zone = Congested(new ActivationSettings { ThresholdKw = 10 });
        var before = zone.Limits("b1");

        var draft = zone.Zone.Activations.Draft(zone.Request(ActivationKind.Subscription, inHours: 0, hours: 1), zone.Now);
        var preview = zone.Zone.BeginPreview(draft, zone.Now).Solve(null, TestContext.Current.CancellationToken);

        // The car must charge at 7.4 kW throughout, and its home's level leaves it 2.
        Assert.Equal((2, 1, true), (preview.Homes, preview.UnreachableHomes, preview.CuresOverload));
        Assert.Equal(5.4, preview.ReliefKw, tolerance: 0.05);
        Assert.Equal(5.4, preview.ShortfallKwh, tolerance: 0.05);
        Assert.Equal(new Tariffs.CutLoadValue().PerHour(5.4, 8.4), preview.CutLoadCost, tolerance: 0.3);
        Assert.Equal((7, false), (Math.Round(preview.With.PeakKw), preview.Rebound.Breaches.Any()));
        Assert.Same(before, zone.Limits("b1"));
    }

    [Fact]
    public void The_forecast_proposes_the_hours_above_the_threshold_and_a_dismissed_proposal_stays_away()
    {
        var zone = Congested(new ActivationSettings { ThresholdKw = 10 });
        zone.Plan();
        var proposal = Assert.Single(zone.Zone.Activations.Proposed(zone.Now));
        Assert.Equal((zone.Now, zone.Now.AddHours(3)), (proposal.Start, proposal.End));
        Assert.Empty(zone.Zone.Activations.TakeDue(zone.Now));

        zone.Now = zone.Now.AddMinutes(1);
        zone.Adopt(zone.Zone.Activations.Cancel(proposal.Request.Id, zone.Now));
        zone.Plan();

        Assert.Empty(zone.Zone.Activations.Proposed(zone.Now));
        Assert.Empty(zone.Limits("b1").Limits);
    }

    [Fact]
    public void An_overload_that_outlasts_an_activation_is_proposed_from_its_end()
    {
        var zone = Congested(new ActivationSettings { ThresholdKw = 10 });
        var activation = zone.Announce(zone.Request(ActivationKind.Subscription, inHours: 0, hours: 0.5));

        zone.Plan();

        Assert.Equal(activation.End, Assert.Single(zone.Zone.Activations.Proposed(zone.Now)).Start);
    }

    [Fact]
    public void Unattended_a_proposal_goes_ahead_once_when_its_notice_is_reached()
    {
        var zone = Congested(
            new ActivationSettings { ThresholdKw = 10, Unattended = true, Notice = TimeSpan.FromHours(1) }, inHours: 2);
        zone.Plan();
        Assert.Empty(zone.Zone.Activations.TakeDue(zone.Now));

        zone.Now = zone.Now.AddHours(1);
        var activation = zone.Adopt(Assert.Single(zone.Zone.Activations.TakeDue(zone.Now)));

        Assert.Equal(ActivationOrigin.Unattended, activation.Origin);
        Assert.Equal(zone.Now.AddHours(1), Assert.Single(zone.Limits("b1").Limits).Start);
        Assert.Empty(zone.Zone.Activations.TakeDue(zone.Now));
    }

    /// <summary>Five homes of 1 kW each, and a car with no slack that takes 7.4 kW for three hours.</summary>
    private static TestZone Congested(ActivationSettings settings, double inHours = 0)
    {
        var zone = new TestZone(TestZone.Settings with { Activations = settings });
        zone.Subscribe("dynamic", 3, "a1", "b1");
        zone.Report("b1", zone.Car(neededKwh: 22.2, dueInHours: inHours + 3) with { AvailableAt = zone.Now.AddHours(inHours) });
        return zone;
    }

    private ActivationRequest Import(double kw) => street.Request(ActivationKind.ImportLimit) with { LimitKw = kw };
}
