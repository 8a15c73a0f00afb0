namespace Der.Grid.Elements;

/// <summary>A load or a generator: it asks for a power, shared equally among its ports, and gets what its law allows.</summary>
internal sealed record PowerElement(Origin Origin, int Bus, NodePair[] Ports)
{
    /// <summary>Across one port. The law's voltages are per unit of this.</summary>
    public required double RatedVolts { get; init; }

    public required VoltageLaw Law { get; init; }

    /// <summary>kW and kvar drawn in a snapshot. A generator's are negative.</summary>
    public required Complex Kva { get; init; }

    /// <summary>kW and kvar drawn at a time since the start of its shape, if it has one.</summary>
    public Func<TimeSpan, Complex>? Shape { get; init; }

    /// <summary>Replaces the kvar that it asks for.</summary>
    public VoltageHold? Hold { get; init; }

    public bool IsLoad { get; init; }

    /// <summary>Without a time, the snapshot's power.</summary>
    public Complex KvaAt(TimeSpan? time) => time is { } sinceStart && Shape is not null ? Shape(sinceStart) : Kva;
}

/// <summary>The voltage that a generator holds, and the range of kvar that it can give for that.</summary>
internal sealed record VoltageHold(double TargetPu, double LeastKvar, double MostKvar);
