using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Views;
using Peridot.Stages.Prediction;
using static Peridot.Storage.StoredJson;

namespace Peridot.Storage;

/// <summary>A prediction's result, previews and checkpoints as they are stored.</summary>
internal static class PredictionForms
{
    public static StoredForm<PredictionResult> Result { get; } =
        new JsonForm<PredictionResult>("prediction", Write, ReadResult, RowsToVersion2).Sealed;

    public static StoredForm<Checkpoint> Checkpoint { get; } =
        new JsonForm<Checkpoint>("checkpoint", Write, ReadCheckpoint, CheckpointToVersion2).Sealed;

    public static StoredForm<Preview> Preview { get; } =
        new JsonForm<Preview>(
            "preview",
            preview => new JsonObject { ["Slices"] = List(preview.Slices, Write), ["Faces"] = Packed(preview.Faces) },
            node => new Preview(node.GetList("Slices", ReadSlice), node.Get("Faces").AsPacked<int>()),
            version1 => (version1["Slices"], version1["Faces"]) = (new JsonArray(version1.DeepClone()), "")
        ).Sealed;

    /// <param name="box">Is in the checkpoint's own record, and not in the part's.</param>
    public static StoredForm<TilePatch> Patch(NodeBox box) =>
        new(
            "patch",
            (writer, patch) =>
            {
                writer.WriteArray<double>(patch.Current);
                writer.WriteArray<double>(patch.Previous);
                writer.WriteArray<int>(patch.Weakened);
                writer.Write(patch.Weakened.Length * (patch.Strengths.FirstOrDefault()?.Length ?? 0));
                foreach (double[] strengths in patch.Strengths)
                    writer.Write(MemoryMarshal.AsBytes(strengths.AsSpan()));
                writer.WriteArray<double>(patch.Memos);
            },
            reader => ReadPatch(reader, box),
            reader => ReadPatch(reader, box) with { Memos = reader.ReadArray<double>() }
        );

    private static TilePatch ReadPatch(BinaryReader reader, NodeBox box)
    {
        var (current, previous, weakened) = (reader.ReadArray<double>(), reader.ReadArray<double>(), reader.ReadArray<int>());
        double[] strengths = reader.ReadArray<double>();
        return new(box, current, previous, weakened, weakened.Length == 0 ? [] : strengths.Chunk(strengths.Length / weakened.Length), []);
    }

    private static JsonObject Write(Slice slice) =>
        new()
        {
            ["Pixels"] = Box(slice.Pixels),
            ["Damage"] = Packed(slice.Damage),
            ["Stress"] = Packed(slice.Stress),
        };

    private static Slice ReadSlice(JsonNode node) =>
        new(node.Get("Pixels").AsBox(), node.Get("Damage").AsPacked(), node.Get("Stress").AsPacked());

    private static JsonObject Write(PredictionResult result) =>
        new()
        {
            ["Schedule"] = new JsonObject
            {
                ["TimeStep"] = Real(result.Schedule.TimeStep),
                ["StepsPerFrame"] = result.Schedule.StepsPerFrame,
                ["Frames"] = result.Schedule.Frames,
            },
            ["CriticalStretch"] = Real(result.CriticalStretch),
            ["History"] = List(result.History, Write),
            ["Frames"] = result.Frames,
            ["Digest"] = result.Digest,
            ["Divergence"] = result.Divergence,
        };

    private static PredictionResult ReadResult(JsonNode node)
    {
        var schedule = node.Get("Schedule");
        return new PredictionResult(
            new Schedule(schedule.GetReal("TimeStep"), (int)schedule.Get("StepsPerFrame"), (int)schedule.Get("Frames")),
            node.Maybe("CriticalStretch")?.AsReal(),
            node.GetList("History", ReadRow),
            (int)node.Get("Frames"),
            (string?)node.Maybe("Digest"),
            (string?)node.Maybe("Divergence")
        );
    }

    private static JsonObject Write(Checkpoint checkpoint) =>
        new()
        {
            ["Step"] = checkpoint.Step,
            ["Epoch"] = checkpoint.Epoch,
            ["Parts"] = List(checkpoint.Parts, Box),
            ["History"] = List(checkpoint.History, Write),
            ["Peaks"] = List(checkpoint.Peaks, peak => new JsonObject { ["Step"] = peak.Step, ["Forces"] = List(peak.Forces, Point) }),
            ["Work"] = Real(checkpoint.Work),
        };

    private static Checkpoint ReadCheckpoint(JsonNode node) =>
        new(
            (int)node.Get("Step"),
            (Guid)node.Get("Epoch"),
            node.GetList("Parts", StoredJson.AsBox),
            node.GetList("History", ReadRow),
            node.GetList("Peaks", peak => new Peak((int)peak.Get("Step"), peak.GetList("Forces", StoredJson.AsPoint))),
            node.GetReal("Work")
        );

    private static void CheckpointToVersion2(JsonNode node)
    {
        RowsToVersion2(node);
        node["Peaks"] = new JsonArray();
    }

    private static void RowsToVersion2(JsonNode node)
    {
        foreach (var row in node.GetList("History", row => row))
        {
            row["Before"] = 0.0;
            row["Interpolated"] = false;
            row.Get("Totals")["Compression"] = 0.0;
            row.Get("Totals")["Release"] = null;
        }
    }

    private static JsonObject Write(HistoryRow row) =>
        new()
        {
            ["Step"] = row.Step,
            ["Totals"] = Write(row.Totals),
            ["Before"] = Real(row.Before),
            ["Interpolated"] = row.Interpolated,
        };

    private static HistoryRow ReadRow(JsonNode node) =>
        new((int)node.Get("Step"), ReadTotals(node.Get("Totals")), node.GetReal("Before"), (bool)node.Get("Interpolated"));

    private static JsonObject Write(Totals totals) =>
        new()
        {
            ["Nodes"] = totals.Nodes,
            ["Bonds"] = totals.Bonds,
            ["Kinetic"] = Real(totals.Kinetic),
            ["Elastic"] = Real(totals.Elastic),
            ["Work"] = Real(totals.Work),
            ["CrackLength"] = Real(totals.CrackSize),
            ["MaxDamage"] = Real(totals.MaxDamage),
            ["Tip"] = totals.Tip is { } tip
                ? new JsonObject { ["Position"] = Point(tip.Position), ["Distance"] = Real(tip.Distance) }
                : null,
            ["Forces"] = List(totals.Forces, Point),
            ["Probes"] = List(totals.Probes, Point),
            ["Compression"] = Real(totals.Compression),
            ["Release"] = Real(totals.Release),
        };

    private static Totals ReadTotals(JsonNode node) =>
        new(
            (long)node.Get("Nodes"),
            (long)node.Get("Bonds"),
            node.GetReal("Kinetic"),
            node.GetReal("Elastic"),
            node.GetReal("Work"),
            node.GetReal("CrackLength"),
            node.GetReal("MaxDamage"),
            node.Maybe("Tip") is { } tip ? new CrackTip(tip.Get("Position").AsPoint(), tip.GetReal("Distance")) : null,
            node.GetList("Forces", StoredJson.AsPoint),
            node.GetList("Probes", StoredJson.AsPoint),
            node.GetReal("Compression")
        )
        {
            Release = node.Maybe("Release")?.AsReal(),
        };
}
