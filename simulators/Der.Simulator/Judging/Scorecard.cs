using Der.Simulator.Devices;
using Der.Simulator.Households;

namespace Der.Simulator.Judging;

/// <summary>
/// Keeps the score of one run from the time that it is made. It sees the true physics, and nothing that Der believes.
/// </summary>
internal sealed class Scorecard
{
    private static readonly int KindCount = Enum.GetValues<DeviceKind>().Length;

    private readonly GridJudge judge;
    private readonly SimulatedDevice[] devices;
    private readonly LoadTally[] loads;
    private readonly HeatPump[] rooms;
    private readonly SolarPanels[] roofs;
    private readonly List<Sample> samples = [];
    private double[] deviceKw = new double[KindCount];
    private double? coldestK;
    private double coldDegreeHours;
    private double curtailedKwh;

    public Scorecard(Neighbourhood world, GridJudge judge)
    {
        this.judge = judge;
        devices = [.. world.Homes.SelectMany(home => home.Devices)];
        loads = [.. devices.Where(device => device is not (SolarPanels or Battery)).Select(device => new LoadTally(device))];
        rooms = [.. devices.OfType<HeatPump>()];
        roofs = [.. devices.OfType<SolarPanels>()];
    }

    public Outcome Outcome => new(loads, samples)
    {
        ColdDegreeHours = coldDegreeHours,
        CurtailedKwh = curtailedKwh,
        Violations = [.. judge.Troubles],
    };

    public void RecordMinute()
    {
        Array.ForEach(loads, load => load.RecordMinute());
        curtailedKwh += roofs.Sum(roof => roof.CurtailedKw) / 60;
        foreach (var device in devices)
        {
            deviceKw[(int)device.Kind] += device.Kw / GridWindow.Minutes;
        }

        foreach (var room in rooms)
        {
            coldDegreeHours += Math.Max(0, room.BelowBandK) / 60;
            coldestK = Math.Max(coldestK ?? room.BelowBandK, room.BelowBandK);
        }
    }

    public void CloseWindow(GridWindow window, GridWindow uncontrollable)
    {
        samples.Add(new Sample(judge.Describe(window), judge.Judge(window, uncontrollable), deviceKw, coldestK));
        (deviceKw, coldestK) = (new double[KindCount], null);
    }
}
