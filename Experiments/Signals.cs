using Peridot.Formats.Toml;
using Peridot.Formats.Units;

namespace Peridot.Experiments;

/// <summary>Reads what is prescribed: a constant, "free", a ramp, a table or a formula, for each component.</summary>
internal static class Signals
{
    public static SignalSet Read(Setting setting, Dimension dimension, Edition edition, int dimensions)
    {
        SignalSpec?[] parts = [.. setting.Parts(dimensions).Select(part => One(part, dimension, edition))];
        if (dimensions == 2 && parts.OfType<FormulaSignal>().Any(formula => formula.Term.Holds("z")))
            setting.Complain("has a formula in z, and a sheet has none. Use x, y and t");
        return new SignalSet(parts[0], parts[1], parts.ElementAtOrDefault(2));
    }

    private static SignalSpec? One(Setting setting, Dimension dimension, Edition edition)
    {
        var units = setting.File.Units;
        if (setting.Node?.Table is not null)
            return Described(setting.Section(), dimension, edition);
        if (setting.Node?.Value is string text)
        {
            if (text.Trim().Equals("free", StringComparison.OrdinalIgnoreCase))
                return null;
            bool isQuantity = Quantity.Parse(text, dimension, units).Problem is null;
            if (!isQuantity && (text.AsSpan().ContainsAny("*()+") || Formula.Parse(text).Problem is null))
                return FormulaOf(setting, units.Unit(dimension), edition);
        }

        return new ConstantSignal(setting.Quantity(dimension));
    }

    private static SignalSpec? Described(Section section, Dimension dimension, Edition edition)
    {
        var formula = section.Optional("formula");
        var table = section.Optional("table");
        if (formula is not null)
        {
            var unit = section.Optional("unit");
            var (size, problem) = unit is null
                ? (section.File.Units.Unit(dimension), null)
                : Quantity.Parse($"1 {unit.Text()}", dimension, section.File.Units);
            if (problem is not null)
                unit!.Complain(problem);
            return FormulaOf(formula, size, edition);
        }

        if (table is null)
        {
            double start = section.Optional("start")?.Quantity(Dimension.Time) ?? 0;
            return new TableSignal(
                [start, start + section.Required("over", "how long the ramp takes").Positive(Dimension.Time)],
                [
                    section.Optional("from")?.Quantity(dimension) ?? 0,
                    section.Required("to", "the value at the end of the ramp").Quantity(dimension),
                ]
            );
        }

        var rows = table.Some().Select(row => row.Pair("[time, value]")).ToArray();
        double[] times = [.. rows.Select(row => row.First.Quantity(Dimension.Time))];
        if (times.Zip(times.Skip(1)).Any(pair => pair.First >= pair.Second))
            table.Complain("must have rising times. Sort its rows");
        return new TableSignal(times, [.. rows.Select(row => row.Second.Quantity(dimension))]);
    }

    private static FormulaSignal? FormulaOf(Setting setting, double unit, Edition edition)
    {
        var (term, problem) = Formula.Parse(setting.Text(), edition);
        if (problem is not null)
            setting.Complain(problem);
        return term is null ? null : new FormulaSignal(term, setting.File.Units.Length, setting.File.Units.Time, unit);
    }
}
