using System.Text.Json.Nodes;
using Peridot.Formats.Results;
using Peridot.Formats.Toml;
using Peridot.Numerics.CoarseGraining;
using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Geometry;
using Peridot.Stages.Samples;

namespace Peridot.Client.Commands;

/// <summary>The lines and the JSON in which inspect and check show what was found in a sheet.</summary>
internal static class FindingsView
{
    /// <param name="unit">The file's unit of length, in that of the flaws.</param>
    public static (string Name, string Value)[] Lines(IReadOnlyList<Flaw> flaws, IEnumerable<Edge> driven, double unit) =>
        [("cracks", Findings.Cracks(flaws, unit)), ("holes", Findings.Holes(flaws, unit)), ("driven edges", Findings.Edges(driven))];

    /// <summary>Adds the same to an object; nulls where nothing was looked for.</summary>
    public static JsonObject With(this JsonObject json, IReadOnlyList<Flaw>? flaws, IEnumerable<Edge>? driven, double unit)
    {
        JsonArray Point(Flaw flaw, Vector3D point) => JsonFile.Parts(point / unit, flaw.Normal is null ? 2 : 3);
        JsonObject Round(Flaw flaw) =>
            new() { ["centre"] = Point(flaw, flaw.Centre), ["radius"] = JsonFile.Number(flaw.Length / 2 / unit) };
        JsonObject Crack(Flaw flaw)
        {
            if (flaw.Normal is not { } normal)
                return new() { ["from"] = Point(flaw, flaw.Span.From), ["to"] = Point(flaw, flaw.Span.To) };
            var disc = Round(flaw);
            disc["normal"] = JsonFile.Parts(normal, 3);
            return disc;
        }

        json["cracks"] = flaws is null ? null : JsonFile.List(flaws.Where(flaw => !flaw.IsHole), Crack);
        json["holes"] = flaws is null ? null : JsonFile.List(flaws.Where(flaw => flaw.IsHole), Round);
        json["driven_edges"] = driven is null ? null : JsonFile.List(driven, edge => Setting.Word(edge));
        return json;
    }

    /// <summary>Those of a sample of an experiment, with how it was pulled.</summary>
    public static IEnumerable<(string Name, string Value)> Lines(SampleInfo info, double unit) =>
        Lines(Flaws(info), info.DrivenEdges, unit).Concat(info.Test is null ? [] : [("tension test", Findings.Test(info))]);

    /// <summary>The cracks and holes of a sample of an experiment, whether found or listed.</summary>
    public static IReadOnlyList<Flaw> Flaws(SampleInfo info) =>
        info.Layout?.Flaws ?? [.. info.Cracks.Select(crack => new Flaw(crack, false)), .. info.FlatCracks.Select(Flaw.Of)];
}
