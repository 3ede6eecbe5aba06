using System.Text.Json.Nodes;
using Peridot.Formats;
using Peridot.Formats.Md;
using Peridot.Formats.Results;
using Peridot.Formats.Toml;
using Peridot.Numerics.Geometry;
using Peridot.Stages.Samples;

namespace Peridot.Client.Commands;

internal sealed class InspectCommand : Command<InspectCommand.Settings>
{
    public override int Execute(CommandContext context, Settings settings, CancellationToken cancellationToken)
    {
        InputFile[] files =
        [
            .. settings.Files.SelectMany(pattern => InputFile.Matching(pattern, ".") is [_, ..] found ? found : [InputFile.At(pattern)]),
        ];
        var source = new MdSource(
            files,
            settings.Reference is null ? null : InputFile.At(settings.Reference),
            Math.Max(0, settings.ReferenceFrame),
            settings.Options()
        );
        var seen = Inspection.Of(source, cancellationToken);
        var sheet = seen.Sheet;
        string periodic = seen.Periodic == Axes.None ? "none" : seen.Periodic.Letters();
        (string Name, Vector3D Value)[] box = seen.Box is { } cell
            ? [("origin", cell.Origin), ("a", cell.A), ("b", cell.B), ("c", cell.C)]
            : [];
        if (settings.Json)
        {
            Terminal.Json(
                new JsonObject
                {
                    ["format"] = Setting.Word(seen.Format),
                    ["units"] = seen.Units,
                    ["frames"] = seen.Frames,
                    ["atoms"] = seen.Atoms,
                    ["first_step"] = seen.FirstStep,
                    ["last_step"] = seen.LastStep,
                    ["columns"] = JsonFile.List(seen.Columns, column => column),
                    ["box"] =
                        box.Length == 0
                            ? null
                            : new JsonObject(
                                box.Select(edge =>
                                    KeyValuePair.Create(
                                        edge.Name,
                                        (JsonNode?)JsonFile.List([0, 1, 2], axis => JsonFile.Number(edge.Value[axis]))
                                    )
                                )
                            ),
                    ["periodic"] = periodic,
                    ["masses"] = new JsonObject(seen.Masses.Select(mass => KeyValuePair.Create(mass.Key, JsonFile.Number(mass.Value)))),
                    ["max_displacement"] = seen.MaxDisplacement,
                    ["warnings"] = JsonFile.List(seen.Warnings, warning => warning),
                    ["plane"] = sheet?.Plane,
                    ["thickness"] = sheet?.Thickness,
                    ["areal_density"] = sheet?.IsSolid == true ? null : sheet?.ArealDensity,
                    ["density"] = sheet?.ArealDensity / (sheet?.IsSolid == true ? 1 : sheet?.Thickness),
                    ["solid"] = sheet?.IsSolid,
                    ["crystal"] = sheet?.Cube is { } cube ? Findings.Cube(cube) : null,
                }.With(sheet?.Flaws, sheet?.DrivenEdges, 1)
            );
            return Program.Done;
        }

        (string Name, string Value)[] lines =
        [
            ("format", Setting.Word(seen.Format)),
            ("units", seen.Units ?? "not stated; an experiment's 'units' will apply"),
            ("frames", seen.FirstStep is null ? $"{seen.Frames}" : $"{seen.Frames}, steps {seen.FirstStep} to {seen.LastStep}"),
            ("atoms", $"{seen.Atoms}"),
            ("columns", string.Join(' ', seen.Columns)),
            .. box.Select(edge => ($"box {edge.Name}", $"{edge.Value.X:G8} {edge.Value.Y:G8} {edge.Value.Z:G8}")),
            ("periodic", periodic),
            (
                "masses",
                seen.Masses.Count == 0 ? "not stated" : string.Join(", ", seen.Masses.Select(mass => $"{mass.Key}: {mass.Value:G7}"))
            ),
            (
                "max displacement",
                $"{seen.MaxDisplacement:G7}, in the last frame against {settings.Reference ?? $"frame {settings.ReferenceFrame}"}"
            ),
            .. sheet is null ? [] : Lines(sheet),
        ];
        Terminal.Line(string.Join('\n', lines.Select(line => $"{line.Name,-18}{line.Value}")));
        Terminal.Warn(seen.Warnings);
        return Program.Done;
    }

    private static (string Name, string Value)[] Lines(SheetFindings sheet) =>
        [
            ("plane", sheet.Plane),
            sheet.IsSolid
                ? ("solid", sheet.Cube is { } cube ? Findings.Cube(cube) : "no single cubic crystal")
                : (
                    "thickness",
                    sheet.Thickness is { } box ? $"{box:G6}, the box's" : "not in the file; an experiment's 'thickness' will apply"
                ),
            (
                "density",
                sheet.ArealDensity is not { } areal ? "unknown without masses"
                : sheet.IsSolid ? $"{areal:G3} mass per volume"
                : sheet.Thickness is null ? $"{areal:G3} mass per area"
                : $"{areal / sheet.Thickness:G3} mass per volume"
            ),
            .. sheet.Flaws is null ? [] : FindingsView.Lines(sheet.Flaws, sheet.DrivenEdges!, 1),
        ];

    internal sealed class Settings : CommandSettings
    {
        [CommandArgument(0, "<FILE>"), Description("A LAMMPS dump or data file, XYZ or CSV. Several files, or a pattern, are one run.")]
        public string[] Files { get; init; } = [];

        [CommandOption("--reference <FILE>"), Description("The state to measure displacement from. The default is the run's first frame.")]
        public string? Reference { get; init; }

        [CommandOption("--reference-frame <N>"), Description("Which frame of the reference, from 0.")]
        public int ReferenceFrame { get; init; }

        [
            CommandOption("--column <NAME=COLUMN>"),
            Description("What the file calls a standard column, such as ux=c_d[[1]]. May be repeated.")
        ]
        public string[] Columns { get; init; } = [];

        [CommandOption("--atom-style <STYLE>"), Description("The atom style of a data file that does not name one.")]
        public string? AtomStyle { get; init; }

        [CommandOption("--periodic <AXES>"), Description("The periodic directions, such as xy or none, if the file does not say.")]
        public string? Periodic { get; init; }

        [CommandOption("--trust-row-order"), Description("Rows without ids come in the same order in every frame.")]
        public bool TrustRowOrder { get; init; }

        [CommandOption("--trust-last-line"), Description("A last line without a line break is whole.")]
        public bool TrustLastLine { get; init; }

        [CommandOption("--later-restart"), Description("A restarted run replaces the frames that it repeats.")]
        public bool LaterRestart { get; init; }

        [CommandOption("--json"), Description(Commands.Options.JsonHelp)]
        public bool Json { get; init; }

        public ReadOptions Options() =>
            new()
            {
                Columns = Columns
                    .Select(pair =>
                        pair.Split('=', 2) is [var name, var column] && RowLayout.StandardNames.Contains(name)
                            ? (name, column)
                            : throw new InputException(
                                $"--column must be NAME=COLUMN, with NAME one of {string.Join(' ', RowLayout.StandardNames)}."
                            )
                    )
                    .DistinctBy(pair => pair.name)
                    .ToDictionary(),
                AtomStyle =
                    AtomStyle is null || Formats.Md.AtomStyle.Knows(AtomStyle)
                        ? AtomStyle
                        : throw new InputException(
                            $"--atom-style must be one of {string.Join(", ", Formats.Md.AtomStyle.All.Select(style => style.Name))}."
                        ),
                Periodic = Periodic is null
                    ? null
                    : AxisSet.Parse(Periodic, "xyz") ?? throw new InputException("--periodic must be none, or some of the letters xyz."),
                TrustRowOrder = TrustRowOrder,
                TrustLastLine = TrustLastLine,
                LaterRestartWins = LaterRestart,
            };
    }
}
