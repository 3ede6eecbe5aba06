using System.Text.RegularExpressions;
using Peridot.Experiments;
using Peridot.Formats;
using Peridot.Formats.Md;
using Peridot.Formats.Text;
using Peridot.Formats.Units;

namespace Peridot.Stages.Samples;

/// <summary>The rows of a sample's curve, with its columns chosen.</summary>
/// <param name="Clock">What places a row: step, time or strain.</param>
/// <param name="Unit">Of the load, in SI.</param>
/// <param name="Rows">The clock, the load, and for a pressure the one across the pull, or NaN.</param>
internal sealed partial record CurveColumns(
    CurveKind Kind,
    string Name,
    string Clock,
    double Unit,
    List<(double Clock, double Load, double Across)> Rows
)
{
    /// <param name="axes">The file's letters for the direction of the pull, and for that across it.</param>
    /// <exception cref="InputException">A column is missing.</exception>
    public static CurveColumns Of(CurveFile file, CurveSpec spec, UnitStyle units, string axes)
    {
        if (spec.Run >= file.Blocks.Count)
            throw new InputException(
                $"{file.File.Name}: there is no run {spec.Run}; the last is {file.Blocks.Count - 1}. Lower 'curve.run'."
            );
        CurveBlock[] blocks = spec.Run is { } run ? [file.Blocks[run]] : [.. file.Blocks];
        string[] names = [.. blocks.Reverse().SelectMany(block => block.Names).Distinct()];
        InputException Lacks(string what, string remedy) =>
            new(
                $"{file.File.Name}: there is no {what}; the columns are {string.Join(", ", names.Take(40).Select(Fields.Quote))}. {remedy}"
            );
        var (kind, name) = spec.Column
            ?? Load(names, axes[0])
            ?? throw Lacks(
                $"column that is plainly the load along {axes[0]}",
                "Name it, as in curve = { file = \"...\", stress = \"v_sxx\", unit = \"GPa\" }, or with 'pressure' or 'force'."
            );
        blocks = [.. blocks.Where(block => block.Column(name) >= 0)];
        if (blocks.Length == 0)
            throw Lacks($"column {Fields.Quote(name)}", "Correct the name in 'curve'.");
        var (clock, clockName) = spec.Clock ?? Clocked(blocks[^1].Names) ?? throw Lacks(
            "column of steps, time or strain",
            "Name one in 'curve', with 'step', 'time' or 'strain'."
        );
        if (blocks.All(block => block.Column(clockName) < 0))
            throw Lacks($"column {Fields.Quote(clockName)}", "Correct the name in 'curve'.");

        List<(double Clock, double Load, double Across)> rows = [];
        foreach (var block in blocks.Where(block => block.Column(clockName) >= 0))
        {
            int at = block.Column(clockName),
                load = block.Column(name),
                across = kind == CurveKind.Pressure ? block.Column(Across(block.Names[load], axes[1])) : -1;
            double scale = clock == "strain" && block.Names[at].Contains('%') ? 0.01 : 1;
            if (block.Rows is [var first, ..] && double.IsNaN(first[at] + first[load]))
                throw new InputException(
                    $"{file.File.Name}: the first row has no number in the column {Fields.Quote(block.Names[double.IsNaN(first[at]) ? at : load])}. Mend that row, or name another column in 'curve'."
                );
            foreach (double[] row in block.Rows)
            {
                // After reset_timestep or a restart, the later rows stand.
                while (clock != "strain" && rows.Count > 0 && rows[^1].Clock >= row[at])
                    rows.RemoveAt(rows.Count - 1);
                rows.Add((scale * row[at], row[load], across < 0 ? double.NaN : row[across]));
            }
        }

        name = blocks[^1].Names[blocks[^1].Column(name)];
        return new CurveColumns(kind, name, clock, spec.Unit ?? UnitIn(name, kind) ?? units.Unit(CurveSpec.DimensionOf(kind)), rows);
    }

    /// <summary>The column that is plainly the load along an axis; null if there is none, or several.</summary>
    public static (CurveKind Kind, string Name)? Load(string[] names, char axis)
    {
        string? Only(Func<string, bool> suits) => names.Where(suits).ToArray() is [var only] ? only : null;
        bool Says(string name, string word) => name.Contains(word, StringComparison.OrdinalIgnoreCase);
        return Only(name => name.Equals($"P{axis}{axis}", StringComparison.OrdinalIgnoreCase)) is { } pressure
                ? (CurveKind.Pressure, pressure)
            : Only(name => Says(name, "stress")) is { } stress ? (CurveKind.Stress, stress)
            : Only(name => Says(name, "force")) is { } force ? (CurveKind.Force, force)
            : null;
    }

    public static (string Key, string Name)? Clocked(string[] names) =>
        (
            from key in CurveSpec.Clocks
            from name in names
            where name.Contains(key, StringComparison.OrdinalIgnoreCase)
            select ((string, string)?)(key, name)
        ).FirstOrDefault();

    /// <summary>The pressure along another axis: Pyy beside Pxx, or element 2 of a compute beside its element 1.</summary>
    private static string Across(string name, char axis) =>
        name is [.. var compute, '[', _, ']'] ? $"{compute}[{axis - 'x' + 1}]" : $"P{axis}{axis}";

    /// <summary>A name such as stress_gpa or "Force (nN)" carries its unit.</summary>
    private static double? UnitIn(string name, CurveKind kind) =>
        (kind == CurveKind.Force ? ForceUnit() : StressUnit()).Match(name) is { Success: true, Value: var unit }
            ? Quantity
                .Unit(
                    kind == CurveKind.Force ? unit
                        : unit.Length == 2 ? "Pa"
                        : $"{(unit[0] is 'k' or 'K' ? 'k' : char.ToUpperInvariant(unit[0]))}Pa",
                    CurveSpec.DimensionOf(kind)
                )
                .Size
            : null;

    [GeneratedRegex("(?<![a-z])[kmgt]?pa(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex StressUnit();

    [GeneratedRegex("(?<![A-Za-z])[pnuk]?N(?![A-Za-z/])")]
    private static partial Regex ForceUnit();
}
