using Peridot.Formats;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;

namespace Peridot.Experiments;

/// <summary>What a curve's column holds.</summary>
internal enum CurveKind
{
    /// <summary>As LAMMPS has it: compression is positive, and it is spread over the whole box.</summary>
    Pressure,

    /// <summary>Force over the sheet's own cross-section.</summary>
    Stress,

    /// <summary>On one grip.</summary>
    Force,
}

/// <summary>A sample's <c>curve</c>: a file with its load against its steps, time or strain. What is null is found from the file.</summary>
/// <param name="Unit">Of the column, in SI.</param>
/// <param name="Clock">The key that names the column which places each row: step, time or strain.</param>
/// <param name="Run">Which of a log's runs, from 0.</param>
/// <param name="Dimension">Of the simulation, which tells whether its pressure is spread over a volume or an area.</param>
internal sealed record CurveSpec(
    InputFile File,
    (CurveKind Kind, string Name)? Column = null,
    double? Unit = null,
    (string Key, string Name)? Clock = null,
    int? Run = null,
    int? Dimension = null
)
{
    public static IReadOnlyList<string> Clocks { get; } = ["step", "time", "strain"];

    public static Dimension DimensionOf(CurveKind kind) =>
        kind == CurveKind.Force ? Formats.Units.Dimension.Force : Formats.Units.Dimension.Pressure;

    public static CurveSpec? Read(Setting? setting)
    {
        if (setting?.Node?.Table is null)
            return setting?.OneFile() is { } only ? new CurveSpec(only) : null;
        var section = setting.Section();
        string? Named(string key) =>
            section.Optional(key) is not { } name ? null
            : name.Node?.Value is double ? $"{name.Integer(1, Limits.Columns)}"
            : name.Text();
        (CurveKind Kind, string Name)[] columns =
        [
            .. from kind in Enum.GetValues<CurveKind>() let name = Named(Setting.Word(kind)) where name is not null select (kind, name),
        ];
        (string, string)[] clocks = [.. from key in Clocks let name = Named(key) where name is not null select (key, name)];
        var unit = section.Optional("unit");
        if (columns.Length > 1 || clocks.Length > 1 || (unit is not null && columns.Length == 0))
            section.Complain(
                "needs one of 'pressure', 'stress' and 'force', and may have one of 'step', 'time' and 'strain'. Remove the others"
            );
        var (size, problem) = unit is null || columns.Length == 0 ? default : Quantity.Unit(unit.Text(), DimensionOf(columns[0].Kind));
        if (problem is not null)
            unit!.Complain(problem);
        int? run = section.Optional("run")?.Integer(0, Limits.Frames),
            dimension = section.Optional("dimension")?.Integer(2, 3);
        return section.Required("file", "the log or table").OneFile() is { } file
            ? new CurveSpec(
                file,
                columns.Length > 0 ? columns[0] : null,
                size > 0 ? size : null,
                clocks.Length > 0 ? clocks[0] : null,
                run,
                dimension
            )
            : null;
    }
}
