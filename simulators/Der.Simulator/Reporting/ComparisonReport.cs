using Der.Simulator.Devices;
using Der.Simulator.Judging;
using Der.Simulator.Run;
using Der.Simulator.Scenarios;
using Der.Tables.Reports;

namespace Der.Simulator.Reporting;

/// <summary>The comparison as a page that can be passed on by itself: the result first, and then what was simulated.</summary>
internal sealed class ComparisonReport(Comparison comparison)
{
    private const int MaxListedPlaces = 5;

    private readonly HtmlReport report = new($"Scheduling on feeder {comparison.Feeder}");
    private readonly ComparisonCharts charts = new(comparison);

    private (string Name, Outcome Outcome)[] Runs =>
        [("uncontrolled", comparison.Uncontrolled), ("scheduled", comparison.Scheduled)];

    public static string ToHtml(Comparison comparison)
    {
        var page = new ComparisonReport(comparison);
        page.AddSummary();
        page.AddGrid();
        page.AddActivation();
        page.AddHouseholds();
        page.AddDevices();
        page.AddScenario();
        return page.report.ToHtml();
    }

    private static string Describe(FaultKind kind) => kind switch
    {
        FaultKind.LinkLost => "Link lost",
        FaultKind.MeterSilent => "Meter silent",
        FaultKind.SensorsSilent => "Sensors silent",
        FaultKind.AgentDead => "Agent dead",
        FaultKind.AgentRestarted => "Agent restarted",
        FaultKind.BrokerDown => "Broker down",
        FaultKind.ServerDown => "Server down",
        FaultKind.MeasurementLost => "No measurements at the feeder's head",
        _ => "No weather forecasts",
    };

    private void AddSummary()
    {
        report.AddParagraph($"{Figures.Setting(comparison)}.");
        report.AddParagraph(string.Join(' ', Figures.Findings(comparison)));
        report.AddHighlights(Figures.Headlines.Select(figure => new Highlight(
            figure.Label, figure.Of(comparison.Scheduled), $"{figure.Of(comparison.Uncontrolled)} if uncontrolled")));
    }

    private void AddGrid()
    {
        report.AddHeading("The grid");
        report.AddParagraph(
            "Every value is a 10-minute mean from the full power flow. Time in which the uncontrollable load alone would break "
            + "the same limit is counted apart, as background.");
        foreach (var chart in charts.Grid())
        {
            report.AddChart(chart);
        }

        AddFigures("The grid in figures", Figures.Grid);
        foreach (var (name, run) in Runs.Where(run => run.Outcome.Violations.Count > 0))
        {
            var rows = run.Violations.Select(trouble => new[] { trouble.Place, $"{trouble.Minutes:N0}", Figures.Worst(trouble) });
            report.AddTable([$"Worst places, {name}", "Minutes as the worst", "Reaching"], rows.Take(MaxListedPlaces));
        }
    }

    private void AddActivation()
    {
        if (comparison.Activation is not { } activation)
        {
            return;
        }

        report.AddHeading("The activation");
        report.AddParagraph(
            $"In the scheduled run, each home with an agent is held to its subscribed level at {activation.Period} every day, "
            + "as a mean over each clock hour. The rebound is the two hours after that.");
        var figures = Figures.Activation(activation).Select(row => new[] { row.Label, row.Value });
        report.AddTable(["The activation in figures", "Scheduled"], figures);
        if (activation.Overruns.Count > 0)
        {
            report.AddTable(
                ["Worst overruns", "From", "Level (kW)", "Mean (kW)"], activation.Overruns.Take(MaxListedPlaces).Select(over =>
                new[] { over.Home, $"{over.Start:ddd d MMM HH:mm}", $"{over.LevelKw:N1}", $"{over.MeanKw:N3}" }));
        }
    }

    private void AddHouseholds()
    {
        report.AddHeading("The households");
        report.AddParagraph("A deadline is missed when a car leaves short, the dishes are late, or a tap runs cold.");
        AddFigures("Service and wear", [.. Figures.Households, .. Figures.Wear]);
        foreach (var chart in charts.Rooms())
        {
            report.AddChart(chart);
        }
    }

    private void AddDevices()
    {
        if (charts.Devices().ToArray() is not [_, ..] deviceCharts)
        {
            return;
        }

        report.AddHeading("The devices");
        report.AddParagraph("Each kind's total over the mean day, from noon to noon. Generation is negative.");
        report.AddSmallCharts(deviceCharts);
        report.AddTable(
            ["Uncontrolled → scheduled", "Delivered (kWh)", "Missed deadlines", "Switchings", "Most in an hour"],
            comparison.Uncontrolled.Devices.Select(pair => Row(pair.Key, pair.Value, comparison.Scheduled.Devices[pair.Key])));

        static string[] Row(DeviceKind kind, Service without, Service with) =>
        [
            Figures.NameOf(kind),
            $"{without.DeliveredKwh:N0} → {with.DeliveredKwh:N0}",
            $"{without.MissedDeadlines:N0} → {with.MissedDeadlines:N0}",
            $"{without.Switchings:N0} → {with.Switchings:N0}",
            $"{without.MaxSwitchingsPerHour} → {with.MaxSwitchingsPerHour}",
        ];
    }

    private void AddScenario()
    {
        var scenario = comparison.Scenario;
        var (cars, heatPumps, tanks, batteries) = (scenario.Cars, scenario.HeatPumps, scenario.Tanks, scenario.Batteries);
        var (minPu, maxPu, maxLoading) = scenario.Limits;
        report.AddHeading("What was simulated");
        report.AddParagraph(
            "Both runs have the same households, weather, arrivals and hot-water draws. Uncontrolled, each device follows "
            + "its own controls. Scheduled, Der's agents and scheduler run them, after a day of learning that is not measured. "
            + $"The limits are {minPu:0.00#} to {maxPu:0.00#} pu, and {maxLoading:P0} of each rating.");
        report.AddTable(["Device", "Share of homes", "Size"],
        [
            ["Car", $"{cars.Share:P0}", $"{cars.PowerKw} kW, {cars.MinKwhPerNight} to {cars.MaxKwhPerNight} kWh a night"],
            ["Heat pump", $"{heatPumps.Share:P0}", $"{heatPumps.PowerKw} kW, {heatPumps.WinterKwhPerDay} kWh a winter's day"],
            ["Hot-water tank", $"{tanks.Share:P0}", $"{tanks.PowerKw} kW, {tanks.KwhPerDay} kWh a day"],
            ["Dishwasher", $"{scenario.DishwasherShare:P0}", "one load each evening"],
            ["PV", $"{scenario.Pv.Share:P0}", $"{scenario.Pv.PeakKw} kW at its peak"],
            ["Battery", $"{batteries.Share:P0}", $"{batteries.PowerKw} kW, {batteries.CapacityKwh} kWh"],
        ]);
        AddFaults();
        report.AddSmallCharts(charts.Weather());
    }

    private void AddFaults()
    {
        var (start, length) = (comparison.Backdrops[0].Start, TimeSpan.FromDays(comparison.Days));
        var faults = comparison.Scenario.Faults.Where(fault => fault.Start < length).ToArray();
        if (faults.Length > 0)
        {
            report.AddTable(["Fault", "Share of agents", "From", "Until"], faults.Select(fault => new[]
            {
                Describe(fault.Kind),
                $"{fault.Share:P0}",
                $"{start + fault.Start:ddd d MMM HH:mm}",
                fault.Start + fault.Duration < length ? $"{start + fault.Start + fault.Duration:ddd d MMM HH:mm}" : "the end",
            }));
        }
    }

    private void AddFigures(string heading, IEnumerable<Figure> figures) => report.AddTable(
        [heading, "Uncontrolled", "Scheduled"],
        figures.Select(figure => new[] { figure.Label, figure.Of(comparison.Uncontrolled), figure.Of(comparison.Scheduled) }));
}
