using Der.Home.Settings;
using Der.Hosting.Settings;
using Der.Input;
using Der.Input.Documents;
using Der.Tariffs;

namespace Der.Agent.Configuration;

/// <summary>Reads the tariff that a home keeps to unless its DSO sends one.</summary>
internal static class TariffReader
{
    private static readonly Bounds Level = Bounds.Between(0, Protocol.Bounds.MaxKw);

    public static HomeSettings Read(Fields root, Document document, HomeSettings home)
    {
        var tariff = Load(root, document, home);
        var (levelKw, offPeakKw) = (root.OptionalNumber("subscribedKw", Level), root.OptionalNumber("offPeakKw", Level));
        if (root.IsSound("tariff", "subscribedKw", "offPeakKw"))
        {
            CheckLevels(root, tariff?.Subscription, levelKw, offPeakKw);
        }

        return home with
        {
            Tariff = tariff,
            Subscribed = levelKw is { } kw ? new SubscribedLevel(kw, OffPeakKw: offPeakKw) : null,
            ExpectedPeakKw = root.OptionalNumber("expectedPeakKw", Level),
        };
    }

    private static Tariff? Load(Fields root, Document document, HomeSettings home)
    {
        if (root.OptionalText("tariff") is not { Length: > 0 } name)
        {
            return null;
        }

        try
        {
            var nameOrPath = Path.HasExtension(name) ? root.OptionalPath("tariff", document) : name;
            return nameOrPath is null ? null : TariffFile.Load(nameOrPath, home.TimeZone);
        }
        catch (InputException mistakes)
        {
            root.Report("tariff", $"cannot be used: {string.Join("; ", mistakes.Errors)}");
            return null;
        }
    }

    private static void CheckLevels(Fields root, SubscriptionTerms? terms, double? levelKw, double? offPeakKw)
    {
        if (levelKw is null && terms is not null)
        {
            root.Report("tariff", "is a subscription, so subscribedKw is needed too");
        }
        else if (levelKw is not null && terms is null)
        {
            root.Report("subscribedKw", "needs a tariff with a subscription, such as tariff: static");
        }
        else if (levelKw is { } kw && terms?.Levels.FindFault(kw) is { } fault)
        {
            root.Report("subscribedKw", fault);
        }

        if (offPeakKw is not null && terms?.OffPeak is null)
        {
            root.Report("offPeakKw", "needs a tariff with off-peak hours, such as tariff: spain");
        }
    }
}
