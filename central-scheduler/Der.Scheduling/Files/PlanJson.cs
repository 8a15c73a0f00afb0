using System.Buffers;
using System.Text;
using System.Text.Json;
using Der.Grid.Model;
using Der.Scheduling.Checking;
using Der.Scheduling.Plans;

namespace Der.Scheduling.Files;

/// <summary>Writes a plan in the form that docs/scheduling.md describes.</summary>
public static class PlanJson
{
    private const int Decimals = 6;
    private const int BlockBytes = 16_384;

    public static void Write(Plan plan, TextWriter output) => Write(plan, check: null, output);

    /// <param name="check">The power flow's verdict, if the plan was made on a feeder.</param>
    public static void Write(Plan plan, CheckedPlan? check, TextWriter output)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        WriteTotals(json, plan);
        WriteList(json, "breaches", plan.Breaches, WriteBreach);
        if (check is not null)
        {
            WritePowerFlow(json, check);
        }

        WriteList(json, "devices", plan.Devices, (_, device) =>
        {
            WriteDevice(json, device);
            if (json.BytesPending + buffer.WrittenCount > BlockBytes)
            {
                Drain();
            }
        });
        json.WriteEndObject();
        Drain();
        output.WriteLine();

        void Drain()
        {
            json.Flush();
            output.Write(Encoding.UTF8.GetString(buffer.WrittenSpan));
            buffer.ResetWrittenCount();
        }
    }

    private static void WriteTotals(Utf8JsonWriter json, Plan plan)
    {
        WriteNumber(json, "objective", plan.Objective);
        WriteNumber(json, "shortfallKwh", plan.ShortfallKwh);
        WriteNumber(json, "curtailedKwh", plan.CurtailedKwh);
        WriteNumber(json, "bound", plan.Bound);
        WriteNumber(json, "solveSeconds", plan.SolveSeconds);
        WriteName(json, "solver", plan.Solver);
    }

    private static void WritePowerFlow(Utf8JsonWriter json, CheckedPlan check)
    {
        json.WriteStartObject("powerFlow");
        json.WriteNumber("rounds", check.Rounds);
        WriteList(json, "intervals", check.Intervals(), (_, interval) =>
        {
            json.WriteBoolean("converged", interval.Converged);
            WriteNumber(json, "sourceKw", interval.SourceKw);
            WriteNumber(json, "lossesKw", interval.LossesKw);
            WriteNumber(json, "minVoltagePu", interval.Lowest?.Value);
            WriteNumber(json, "maxVoltagePu", interval.Highest?.Value);
            WriteNumber(json, "maxLoading", interval.MostLoaded?.Value);
        });
        WriteList(json, "breaches", check.Breaches, (_, breach) =>
        {
            json.WriteString("place", breach.Watch.ToString());
            json.WriteNumber("interval", breach.Interval);
            WriteNumber(json, breach.Watch.Kind == WatchKind.Voltage ? "voltagePu" : "loading", breach.Value);
            WriteNumber(json, "excess", breach.Excess);
            WriteNumber(json, "baseExcess", breach.BaseExcess);
        });
        json.WriteEndObject();
    }

    private static void WriteDevice(Utf8JsonWriter json, DevicePlan device)
    {
        json.WriteString("id", device.Id);
        json.WriteStartArray("powerKw");
        for (var t = 0; t < device.PowerKw.Count; t++)
        {
            json.WriteNumberValue(Round(device.PowerKw[t]));
        }

        json.WriteEndArray();
        WriteNumber(json, "marginalValue", device.MarginalValue);
        WriteNumber(json, "shortfallKwh", device.ShortfallKwh > 0 ? device.ShortfallKwh : null);
        WriteNumber(json, "outOfBandKwh", device.OutOfBandKwh > 0 ? device.OutOfBandKwh : null);
        if (device.Causes.Count > 0)
        {
            WriteList(json, "causes", device.Causes, WriteCause);
        }
    }

    private static void WriteCause(Utf8JsonWriter json, Cause cause)
    {
        WriteName(json, "effect", cause.Effect);
        WriteNumber(json, "energyKwh", cause.EnergyKwh);
        if (cause.Limit is { } limit)
        {
            WriteName(json, "limit", limit);
            json.WriteString("place", cause.Place);
            WriteNumber(json, "interval", cause.Interval);
        }
    }

    private static void WriteBreach(Utf8JsonWriter json, Breach breach)
    {
        WriteName(json, "limit", breach.Limit);
        json.WriteString("place", breach.Place);
        json.WriteNumber("interval", breach.Interval);
        WriteNumber(json, breach.Limit is LimitKind.MinVoltage or LimitKind.MaxVoltage ? "amountPu" : "amountKw", breach.Amount);
    }

    private static void WriteList<T>(
        Utf8JsonWriter json, string name, IEnumerable<T> items, Action<Utf8JsonWriter, T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeFields(json, item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteName(Utf8JsonWriter json, string name, Enum value) =>
        json.WriteString(name, JsonNamingPolicy.CamelCase.ConvertName(value.ToString()));

    /// <summary>Leaves out what is unknown or unbounded, for which JSON has no number.</summary>
    private static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, Round(number));
        }
    }

    // Adding zero turns a negative zero into a plain one.
    private static double Round(double value) => Math.Round(value, Decimals) + 0.0;
}
