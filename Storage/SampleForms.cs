using System.Text.Json.Nodes;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Learning;
using Peridot.Numerics.Operator;
using Peridot.Stages.Samples;
using static Peridot.Storage.StoredJson;

namespace Peridot.Storage;

/// <summary>A coarse-grained sample as it is stored.</summary>
internal static class SampleForms
{
    public static IReadOnlyDictionary<Edge, string> Edges { get; } =
        new Dictionary<Edge, string>
        {
            [Edge.Left] = "Left",
            [Edge.Right] = "Right",
            [Edge.Bottom] = "Bottom",
            [Edge.Top] = "Top",
        };

    public static StoredForm<SampleInfo> Info { get; } = new JsonForm<SampleInfo>("sample", Write, ReadInfo, InfoToVersion2).Sealed;

    /// <summary>Frames are written as they are made, so none need be held.</summary>
    public static StoredForm<IEnumerable<CoarseFrame>> Coarse { get; } = new("coarse", Write, ReadFrames);

    public static JsonObject Line(Segment line) => new() { ["From"] = Point(line.From), ["To"] = Point(line.To) };

    private static JsonObject Write(SampleInfo info) =>
        new()
        {
            ["Grid"] = new JsonObject
            {
                ["Columns"] = info.Grid.Columns,
                ["Rows"] = info.Grid.Rows,
                ["Spacing"] = Point(info.Grid.Spacing),
                ["Corner"] = Point(info.Grid.Corner),
                ["PeriodicX"] = info.Grid.PeriodicX,
                ["PeriodicY"] = info.Grid.PeriodicY,
            },
            ["Frames"] = info.Frames,
            ["FrameInterval"] = Real(info.FrameInterval),
            ["Density"] = Real(info.Density),
            ["Loaded"] = info.Loaded,
            ["Cracks"] = List(info.Cracks, Line),
            ["DrivenEdges"] = List(info.DrivenEdges, edge => Edges[edge]),
            ["Warnings"] = List(info.Warnings, warning => warning),
            ["Dispersion"] = info.Dispersion is { } wave
                ? new JsonObject
                {
                    ["WaveNumber"] = Real(wave.WaveNumber),
                    ["Frequency"] = Real(wave.Frequency),
                    ["Longitudinal"] = wave.Longitudinal,
                }
                : null,
            ["Portrait"] = info.AtomPicture is { } picture
                ? new JsonObject { ["Atoms"] = Packed(picture.Atoms), ["Nodes"] = Packed(picture.Nodes) }
                : null,
            ["Test"] = info.Test is { } test ? TensionForms.Write(test) : null,
            ["StressSource"] = info.StressSource,
            ["Opening"] = Real(info.Opening),
            ["Layout"] = info.Layout is { } layout
                ? new JsonObject
                {
                    ["Plane"] = layout.Plane,
                    ["Thickness"] = Real(layout.Thickness),
                    ["Crystal"] = layout.Crystal is var (fold, angle) ? new JsonObject { ["Fold"] = fold, ["Angle"] = Real(angle) } : null,
                    ["Flaws"] = List(layout.Flaws, flaw => new JsonObject { ["Span"] = Line(flaw.Span), ["IsHole"] = flaw.IsHole }),
                }
                : null,
            ["Evidence"] = info.Evidence is { } evidence
                ? new JsonObject
                {
                    ["BondLength"] = Real(evidence.BondLength),
                    ["FirstBreak"] = evidence.FirstBreak,
                    ["Fault"] = evidence.Fault,
                    ["Strength"] = evidence.Strength is var (held, step)
                        ? new JsonObject { ["Held"] = Real(held), ["Step"] = Real(step) }
                        : null,
                }
                : null,
        };

    private static SampleInfo ReadInfo(JsonNode node) =>
        new(
            ReadGrid(node.Get("Grid")),
            (int)node.Get("Frames"),
            node.GetReal("FrameInterval"),
            node.GetReal("Density"),
            (bool)node.Get("Loaded"),
            node.GetList("Cracks", ReadLine),
            node.GetList("DrivenEdges", edge => edge.AsMember(Edges)),
            node.GetList("Warnings", warning => (string)warning!)
        )
        {
            Dispersion = node.Maybe("Dispersion") is { } wave
                ? new DispersionPoint(wave.GetReal("WaveNumber"), wave.GetReal("Frequency"), (bool)wave.Get("Longitudinal"))
                : null,
            AtomPicture = node.Maybe("Portrait") is { } picture
                ? new AtomPicture(picture.Get("Atoms").AsPacked(), picture.Get("Nodes").AsPacked())
                : null,
            Test = node.Maybe("Test") is { } test ? TensionForms.ReadTest(test) : null,
            StressSource = (string?)node.Maybe("StressSource"),
            Opening = node.Maybe("Opening")?.AsReal(),
            Layout = node.Maybe("Layout") is { } layout
                ? new SheetLayout(
                    layout.GetText("Plane"),
                    layout.GetReal("Thickness"),
                    layout.GetList("Flaws", flaw => new Flaw(ReadLine(flaw.Get("Span")), (bool)flaw.Get("IsHole"))),
                    layout.Maybe("Crystal") is { } crystal ? new Crystal((int)crystal.Get("Fold"), crystal.GetReal("Angle")) : null
                )
                : null,
            Evidence = node.Maybe("Evidence") is { } evidence
                ? new FractureEvidence(
                    evidence.GetReal("BondLength"),
                    (int?)evidence.Maybe("FirstBreak"),
                    (string?)evidence.Maybe("Fault"),
                    evidence.Maybe("Strength") is { } strength ? (strength.GetReal("Held"), strength.GetReal("Step")) : null
                )
                : null,
        };

    private static void InfoToVersion2(JsonNode node) =>
        node["Opening"] = node["Layout"] = node["Evidence"] = node["Test"] = node["StressSource"] = null;

    private static Segment ReadLine(JsonNode line) => new(line.Get("From").AsPoint(), line.Get("To").AsPoint());

    private static Grid ReadGrid(JsonNode node) =>
        new(
            (int)node.Get("Columns"),
            (int)node.Get("Rows"),
            node.Get("Spacing").AsPoint(),
            node.Get("Corner").AsPoint(),
            (bool)node.Get("PeriodicX"),
            (bool)node.Get("PeriodicY")
        );

    /// <summary>A vector is its x and then its y.</summary>
    private static void Write(BinaryWriter writer, IEnumerable<CoarseFrame> frames)
    {
        foreach (var frame in frames)
        {
            writer.Write(true);
            writer.WriteArray<double>(frame.Density);
            writer.WriteArray<Vector2D>(frame.Displacement);
            writer.WriteArray<Vector2D>(frame.BodyForce);
            writer.WriteArray<Vector2D>(frame.BrokenBonds);
        }

        writer.Write(false);
    }

    private static List<CoarseFrame> ReadFrames(BinaryReader reader)
    {
        List<CoarseFrame> frames = [];
        while (reader.ReadBoolean())
            frames.Add(
                new CoarseFrame(reader.ReadArray<double>(), reader.ReadArray<Vector2D>(), reader.ReadArray<Vector2D>())
                {
                    BrokenBonds = reader.ReadArray<Vector2D>(),
                }
            );
        return frames;
    }
}
