using Der.Home;
using Der.Simulator.Devices;
using Der.Simulator.Loop;
using Der.Tables.Csv;

namespace Der.Simulator.Reporting;

/// <summary>The scheduled run as it goes: for each minute, a row for every agent's home and for each of its devices.</summary>
internal sealed class TraceCsv(string path, IReadOnlyList<VirtualAgent> agents) : IDisposable
{
    private readonly CsvWriter csv =
        CsvWriter.Create(path, ["start", "home", "device", "kw", "state", "belowBandK", "plannedKw", "setpointKw", "reason"]);

    public void AddMinute(DateTimeOffset start)
    {
        foreach (var agent in agents)
        {
            var (home, plan) = (agent.Home, agent.Plan);
            var interval = plan?.Intervals.TakeWhile(past => past.End <= start).Count() ?? 0;
            var envelopeKw = plan?.Intervals.ElementAtOrDefault(interval)?.ImportLimitKw;
            csv.Add(start).Add(home.Id).Add("meter").Add(home.Kw, 3).Add(home.BaseKw, 3);
            csv.Add("").Add(envelopeKw, 3).Add("").Add("").EndRow();

            foreach (var (index, device) in home.Devices.Index())
            {
                var schedule = plan?.Devices.FirstOrDefault(planned => planned.Id == device.Settings.Id);
                Decision? decision = agent.Decisions.Count > 0 ? agent.Decisions[index] : null;
                csv.Add(start).Add(home.Id).Add(device.Settings.Id).Add(device.Kw, 3).Add(device.State, 3);
                csv.Add((device as Heater)?.BelowBandK, 3).Add(schedule?.PowerKw.ElementAtOrDefault(interval), 3);
                csv.Add(decision?.Setpoint?.Kilowatts, 3).Add(decision?.Reason.ToString()).EndRow();
            }
        }
    }

    public void Dispose() => csv.Dispose();
}
