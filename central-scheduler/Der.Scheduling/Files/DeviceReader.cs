using Der.Input.Documents;
using Der.Scheduling.Scenarios;

namespace Der.Scheduling.Files;

/// <summary>The names that files give to the kinds of device.</summary>
internal enum DeviceType
{
    Appliance,
    Ev,
    WaterHeater,
    Thermostat,
    Battery,
    Pv,
}

internal sealed class DeviceReader(SeriesReader series, IdTable homes, IGridReader grid)
{
    private const int MaxPhases = 3;

    private readonly IdTable ids = new("device");

    /// <summary>Null if the type is missing or wrong.</summary>
    public Device? Read(Fields fields)
    {
        var id = ids.Read(fields);
        var nodes = ReadNodes(fields);
        var home = homes.Find(fields.Optional("home"));
        Device? device = fields.Choice<DeviceType>("type") switch
        {
            DeviceType.Appliance => ReadJob(fields, ReadAppliance(fields, id, nodes)),
            DeviceType.Ev => ReadJob(fields, ReadCar(fields, id, nodes)),
            DeviceType.WaterHeater => ReadJob(fields, ReadWaterHeater(fields, id, nodes)),
            DeviceType.Thermostat => ReadConsumer(fields, ReadThermostat(fields, id, nodes)),
            DeviceType.Battery => ReadConsumer(fields, ReadBattery(fields, id, nodes)),
            DeviceType.Pv => ReadPv(fields, id, nodes),
            _ => null,
        };
        if (device is null)
        {
            fields.IgnoreRest();
            return null;
        }

        return device with
        {
            Home = home,
            PreferredKw = series.Optional(fields, "preferredKw", Ranges.SignedAmount),
            DepartureCostPerKwh = fields.OptionalNumber("departureCostPerKwh", Ranges.Amount) ?? 0,
        };
    }

    /// <summary>One node, or a list of up to three phases.</summary>
    private int[] ReadNodes(Fields device)
    {
        if (device.Required("node") is not { } named)
        {
            return [];
        }

        var references = named.IsList ? named.AsList() : [named];
        int[] found = [.. references.SelectMany(grid.Find)];
        if (references.Count is 0 or > MaxPhases || found.Distinct().Count() < found.Length)
        {
            named.Report($"must name from 1 to {MaxPhases} different nodes");
        }

        return found;
    }

    private static Consumer ReadConsumer(Fields fields, Consumer consumer)
    {
        var stayOnHours = fields.OptionalNumber("stayOnHours", Ranges.Hours) ?? 0;
        var stayOffHours = fields.OptionalNumber("stayOffHours", Ranges.Hours) ?? 0;
        if (stayOnHours > 0 && stayOffHours > 0 && fields.IsSound("stayOnHours", "stayOffHours"))
        {
            fields.Report("stayOffHours", "a device cannot have to stay both on and off");
        }

        return consumer with
        {
            Override = fields.OptionalFlag("override") ?? false,
            StayOnHours = stayOnHours,
            StayOffHours = stayOffHours,
        };
    }

    private static Consumer ReadJob(Fields fields, Job job) => ReadConsumer(fields, job with
    {
        WaitedHours = fields.OptionalNumber("waitedHours", Ranges.Hours) ?? 0,
        LatestStartHours = fields.OptionalNumber("latestStartHours", Ranges.SignedHours),
        AvailableHours = fields.OptionalNumber("availableHours", Ranges.Hours) ?? 0,
        MarginHours = fields.OptionalNumber("marginHours", Ranges.Hours) ?? 0,
    });

    private static Appliance ReadAppliance(Fields fields, string id, int[] nodes)
    {
        ProfileStep[] profile =
            [.. fields.OptionalList("profile", Ranges.MaxProfileSteps).Select(step => ReadStep(step.AsObject()))];
        var profileKwh = profile.Sum(step => step.Hours * step.Kw);
        var appliance = new Appliance
        {
            Id = id,
            Nodes = nodes,
            MaxKw = FromProfileOr("maxKw", Ranges.RatedKw, profile.Select(step => step.Kw).Append(0.001).Max()),
            NeededKwh = FromProfileOr("neededKwh", Ranges.Amount, profileKwh),
            DeadlineHours = fields.Number("deadlineHours", Ranges.SignedHours),
            Running = fields.OptionalFlag("running") ?? false,
            Profile = profile,
        };
        var disagrees = profile.Length > 0 && Math.Abs(appliance.NeededKwh - profileKwh) > 0.01 * (1 + profileKwh);
        if (disagrees && fields.IsSound("neededKwh", "profile"))
        {
            fields.Report("neededKwh", $"is {appliance.NeededKwh}, but the profile takes {profileKwh:0.###} kWh");
        }

        return appliance;

        double FromProfileOr(string name, Bounds bounds, double implied) =>
            profile.Length == 0 ? fields.Number(name, bounds) : fields.OptionalNumber(name, bounds) ?? implied;
    }

    private static ProfileStep ReadStep(Fields step) =>
        new(step.Number("hours", Ranges.IntervalHours), step.Number("kw", Ranges.Amount));

    private static Car ReadCar(Fields fields, string id, int[] nodes)
    {
        var car = new Car
        {
            Id = id,
            Nodes = nodes,
            MaxKw = fields.Number("maxKw", Ranges.RatedKw),
            NeededKwh = fields.Number("neededKwh", Ranges.Amount),
            CapacityKwh = fields.Number("capacityKwh", Ranges.Amount),
            DeadlineHours = fields.Number("deadlineHours", Ranges.SignedHours),
            FastKw = fields.OptionalNumber("fastKw", Ranges.RatedKw),
            MinKw = fields.OptionalNumber("minKw", Ranges.Amount) ?? 0,
        };
        CheckAtMost(fields, ("neededKwh", car.NeededKwh), ("capacityKwh", car.CapacityKwh));
        CheckAtMost(fields, ("minKw", car.MinKw), ("maxKw", car.MaxKw));
        CheckAtMost(fields, ("maxKw", car.MaxKw), ("fastKw", car.FastKw ?? car.MaxKw));
        return car;
    }

    private static WaterHeater ReadWaterHeater(Fields fields, string id, int[] nodes)
    {
        var (neededKwh, capacityKwh) = ReadStore(fields);
        return new WaterHeater
        {
            Id = id,
            Nodes = nodes,
            MaxKw = fields.Number("maxKw", Ranges.RatedKw),
            NeededKwh = neededKwh,
            CapacityKwh = capacityKwh,
            LossKw = fields.Number("lossKw", Ranges.Amount),
            DeadlineHours = fields.Number("deadlineHours", Ranges.SignedHours),
            HygieneKwh = fields.OptionalNumber("hygieneKwh", Ranges.Amount) ?? 0,
        };
    }

    private Thermostat ReadThermostat(Fields fields, string id, int[] nodes)
    {
        var (neededKwh, capacityKwh) = ReadStore(fields);
        var floorKwh = fields.OptionalNumber("floorKwh", Ranges.Amount);
        CheckAtMost(fields, ("capacityKwh", capacityKwh), ("floorKwh", floorKwh ?? capacityKwh));
        return new Thermostat
        {
            Id = id,
            Nodes = nodes,
            MaxKw = fields.Number("maxKw", Ranges.RatedKw),
            NeededKwh = neededKwh,
            CapacityKwh = capacityKwh,
            LossKw = series.Required(fields, "lossKw", Ranges.Amount),
            FloorKwh = floorKwh,
        };
    }

    private static Battery ReadBattery(Fields fields, string id, int[] nodes)
    {
        var (neededKwh, capacityKwh) = ReadStore(fields);
        var battery = new Battery
        {
            Id = id,
            Nodes = nodes,
            MaxKw = fields.Number("maxKw", Ranges.Amount),
            DischargeKw = fields.Number("dischargeKw", Ranges.Amount),
            NeededKwh = neededKwh,
            CapacityKwh = capacityKwh,
            ChargeEfficiency = fields.OptionalNumber("chargeEfficiency", Ranges.Efficiency) ?? 1,
            DischargeEfficiency = fields.OptionalNumber("dischargeEfficiency", Ranges.Efficiency) ?? 1,
            ReserveKwh = fields.OptionalNumber("reserveKwh", Ranges.Amount) ?? 0,
            HeadroomKwh = fields.OptionalNumber("headroomKwh", Ranges.Amount) ?? 0,
            EndNeededKwh = fields.OptionalNumber("endNeededKwh", Ranges.Amount),
        };
        if (battery.ReserveKwh + battery.HeadroomKwh > capacityKwh && fields.IsSound("reserveKwh", "headroomKwh", "capacityKwh"))
        {
            fields.Report($"reserveKwh and headroomKwh together exceed capacityKwh ({capacityKwh})");
        }

        if (neededKwh > 2 * capacityKwh && fields.IsSound("neededKwh", "capacityKwh"))
        {
            fields.Report("neededKwh", $"is {neededKwh}, far more than a battery with a capacityKwh of {capacityKwh} can lack");
        }

        return battery;
    }

    private Pv ReadPv(Fields fields, string id, int[] nodes) => new()
    {
        Id = id,
        Nodes = nodes,
        PeakKw = fields.Number("peakKw", Ranges.Amount),
        Factor = series.Optional(fields, "pvFactor", Ranges.PvFactor),
        Curtailable = fields.OptionalFlag("curtailable") ?? true,
    };

    /// <summary>A real store can start outside its band, on either side, and is planned from where it is.</summary>
    private static (double NeededKwh, double CapacityKwh) ReadStore(Fields fields)
    {
        var neededKwh = fields.Number("neededKwh", Ranges.SignedAmount);
        var capacityKwh = fields.Number("capacityKwh", Ranges.Amount);
        if (neededKwh < -capacityKwh && fields.IsSound("neededKwh", "capacityKwh"))
        {
            fields.Report("neededKwh", $"is {neededKwh}, which is past full (0) by more than capacityKwh ({capacityKwh})");
        }

        return (neededKwh, capacityKwh);
    }

    private static void CheckAtMost(Fields fields, (string Name, double Value) lesser, (string Name, double Value) greater)
    {
        if (lesser.Value > greater.Value && fields.IsSound(lesser.Name, greater.Name))
        {
            fields.Report(lesser.Name, $"must be at most {greater.Name} ({greater.Value}), but is {lesser.Value}");
        }
    }
}
