using Der.Home.Control;
using Der.Home.Jobs;
using Der.Home.Limits;

namespace Der.Home.Generation;

/// <summary>Lets batteries take up what would leave the limits, and curtails PV only by what they cannot absorb.</summary>
internal sealed class Balancer(IReadOnlyList<DeviceController> devices, OtherLoad other)
{
    private readonly LoadController[] loads = [.. devices.OfType<LoadController>()];
    private readonly BatteryController[] batteries = [.. devices.OfType<BatteryController>()];
    private readonly PvController[] panels = [.. devices.OfType<PvController>()];

    /// <summary>What the batteries propose to give.</summary>
    public double DischargeKw => -batteries.Sum(battery => Math.Min(0, battery.ProposedKw));

    private double PvKw => panels.Sum(pv => pv.PowerKw);

    /// <summary>What each battery would do if there were no limits.</summary>
    public void Propose(bool isMeterSilent)
    {
        var carsKw = loads.OfType<CarController>().Sum(car => car.PowerKw);
        var houseKw = other.NowKw + PvKw + loads.Sum(load => load.PowerKw) - carsKw;
        foreach (var battery in batteries)
        {
            battery.Propose(isMeterSilent ? null : houseKw, carsKw);
            houseKw += battery.ProposedKw;
        }
    }

    /// <summary>Call it once the loads have their grants.</summary>
    public void Settle(IReadOnlyList<Room> rooms, Ceiling envelopeRoom, Ceiling exportRoom, bool mayRise)
    {
        foreach (var battery in batteries)
        {
            var othersKw = batteries.Where(other => other != battery).Sum(other => other.ProposedKw);
            var importRoom = rooms
                .Where(room => room.ShareOf(battery.Place) > 0)
                .Aggregate(envelopeRoom.Plus(-othersKw), (lowest, room) => lowest.Lowest(LeftFor(battery, room)));
            if (!mayRise)
            {
                // Storing its own surplus takes nothing from the grid.
                var surplusKw = -(other.NowKw + PvKw + loads.Sum(load => load.PowerKw));
                var presentKw = battery.Decision.Setpoint?.Kilowatts ?? 0;
                importRoom = importRoom.Lowest(new Ceiling(Math.Max(0, Math.Max(surplusKw, presentKw)), Reason.Restoring));
            }

            battery.Settle(importRoom, exportRoom.Plus(PvKw + othersKw));
        }

        var pvRoom = exportRoom.Plus(batteries.Sum(battery => battery.ProposedKw + battery.ProbeKw));
        pvRoom = pvRoom.Plus(panels.Where(pv => !pv.IsCurtailable).Sum(pv => pv.PowerKw));
        var curtailablePeakKw = panels.Where(pv => pv.IsCurtailable).Sum(pv => pv.PeakKw);
        foreach (var pv in panels.Where(pv => pv.IsCurtailable))
        {
            pv.Settle(pvRoom with { Kw = pvRoom.Kw * pv.PeakKw / curtailablePeakKw });
        }
    }

    // It charges only in room that no load has been promised, but discharges only for what loads really take.
    private Ceiling LeftFor(BatteryController battery, Room room)
    {
        var kw = room.Kw - batteries.Where(other => other != battery).Sum(other => room.ShareOf(other.Place) * other.ProposedKw);
        var unpromisedKw = kw - loads.Sum(load => room.ShareOf(load.Place) * load.GrantedKw);
        var untakenKw = kw - loads.Sum(load => room.ShareOf(load.Place) * load.ExpectedKw);
        return new Ceiling(Math.Max(unpromisedKw, Math.Min(0, untakenKw)) / room.ShareOf(battery.Place), room.Reason);
    }
}
