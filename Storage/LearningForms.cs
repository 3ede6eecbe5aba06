using System.Text.Json.Nodes;
using Peridot.Experiments;
using Peridot.Numerics.Damage;
using Peridot.Numerics.Learning;
using Peridot.Numerics.Operator;
using Peridot.Stages.Learning;
using Peridot.Stages.Prediction;
using static Peridot.Storage.StoredJson;

namespace Peridot.Storage;

/// <summary>Fits, trials and scores as they are stored.</summary>
internal static class LearningForms
{
    public static IReadOnlyDictionary<Role, string> Roles { get; } =
        new Dictionary<Role, string>
        {
            [Role.Train] = "Train",
            [Role.Validate] = "Validate",
            [Role.FractureTrain] = "FractureTrain",
            [Role.FractureTest] = "FractureTest",
        };

    public static StoredForm<FitResult> Fit { get; } =
        new JsonForm<FitResult>("fit", Write, ReadFit, version1 => version1["Learned"]?["Deviation"] = null).Sealed;

    /// <summary>The loss on each training sample, a packed pull, or a packed member of an ensemble.</summary>
    public static StoredForm<double[]> Trial { get; } =
        new JsonForm<double[]>("trial", Reals, node => [.. node.AsArray().Select(loss => loss!.AsReal())]).Sealed;

    public static StoredForm<ReplayResult> Replay { get; } =
        new JsonForm<ReplayResult>("replay", Write, ReadReplay, node => node["Tension"] = null).Sealed;

    public static JsonObject Write(Moduli moduli) => new() { ["Lambda"] = Real(moduli.Lambda), ["Mu"] = Real(moduli.Mu) };

    public static JsonObject Write(BernsteinKernel kernel) =>
        new()
        {
            ["HorizonRatio"] = Real(kernel.HorizonRatio),
            ["Singularity"] = Real(kernel.Singularity),
            ["Coefficients"] = Reals(kernel.Coefficients),
        };

    private static JsonObject Write(FitResult fit) =>
        new()
        {
            ["HorizonRatio"] = Real(fit.HorizonRatio),
            ["Order"] = fit.Order,
            ["Learned"] = fit.Learned is { } learned
                ? new JsonObject
                {
                    ["Moduli"] = Write(learned.Moduli),
                    ["Kernel"] = Write(learned.Kernel),
                    ["TrainingError"] = Real(learned.TrainingError),
                    ["Deviation"] = learned.Deviation is { } deviation ? Reals(deviation.Constants()) : null,
                }
                : null,
            ["Errors"] = fit.Errors is { } errors
                ? new JsonObject { ["Residual"] = Real(errors.Residual), ["Displacement"] = Real(errors.Displacement) }
                : null,
            ["Failure"] = fit.Failure,
        };

    private static FitResult ReadFit(JsonNode node) =>
        new(
            node.GetReal("HorizonRatio"),
            (int)node.Get("Order"),
            node.Maybe("Learned") is { } learned ? ReadLearned(learned) : null,
            node.Maybe("Errors") is { } errors ? new ValidationErrors(errors.GetReal("Residual"), errors.GetReal("Displacement")) : null,
            (string?)node.Maybe("Failure")
        );

    private static LearnedKernel ReadLearned(JsonNode node)
    {
        JsonNode moduli = node.Get("Moduli"),
            kernel = node.Get("Kernel");
        var deviation = node.Maybe("Deviation") is null ? null : Elasticity.Of(node.GetList("Deviation", StoredJson.AsReal));
        return new LearnedKernel(
            new Moduli(moduli.GetReal("Lambda"), moduli.GetReal("Mu")),
            new BernsteinKernel(
                kernel.GetReal("HorizonRatio"),
                kernel.GetReal("Singularity"),
                kernel.GetList("Coefficients", StoredJson.AsReal),
                deviation is null ? 2 : 3
            ),
            node.GetReal("TrainingError")
        )
        {
            Deviation = deviation,
        };
    }

    private static JsonObject Write(ReplayResult replay) =>
        new()
        {
            ["Name"] = replay.Name,
            ["Role"] = Roles[replay.Role],
            ["Spacing"] = Real(replay.Spacing),
            ["CriticalStretch"] = Real(replay.CriticalStretch),
            ["Divergence"] = replay.Divergence,
            ["Errors"] = Write(replay.Errors),
            ["Unbroken"] = Write(replay.Unbroken),
            ["Weaker"] = Write(replay.Weaker),
            ["Stronger"] = Write(replay.Stronger),
            ["FrameInterval"] = Real(replay.FrameInterval),
            ["AtomTip"] = Reals(replay.AtomTip),
            ["NodeTip"] = Reals(replay.NodeTip),
            ["Films"] = List(replay.Films, Write),
            ["Tension"] = replay.Tension is { } score ? TensionForms.Write(score) : null,
        };

    private static ReplayResult ReadReplay(JsonNode node) =>
        new(
            node.GetText("Name"),
            node.Get("Role").AsMember(Roles),
            node.GetReal("Spacing"),
            node.Maybe("CriticalStretch")?.AsReal(),
            (string?)node.Maybe("Divergence"),
            ReadErrors(node.Maybe("Errors")),
            ReadErrors(node.Maybe("Unbroken")),
            ReadErrors(node.Maybe("Weaker")),
            ReadErrors(node.Maybe("Stronger")),
            node.GetReal("FrameInterval"),
            node.GetList("AtomTip", StoredJson.AsReal),
            node.GetList("NodeTip", StoredJson.AsReal),
            node.GetList("Films", ReadFilm)
        )
        {
            Tension = node.Maybe("Tension") is { } score ? TensionForms.ReadScore(score) : null,
        };

    private static JsonObject? Write(FractureErrors? errors) =>
        errors is { } both ? new JsonObject { ["Displacement"] = Real(both.Displacement), ["Damage"] = Real(both.Damage) } : null;

    private static FractureErrors? ReadErrors(JsonNode? node) =>
        node is null ? null : new FractureErrors(node.GetReal("Displacement"), node.GetReal("Damage"));

    private static JsonObject Write(Film film) =>
        new()
        {
            ["Columns"] = film.Columns,
            ["Rows"] = film.Rows,
            ["Corner"] = Point(film.Corner),
            ["Size"] = Point(film.Size),
            ["Times"] = Reals(film.Times),
            ["Frames"] = List(film.Frames, Packed),
        };

    private static Film ReadFilm(JsonNode node) =>
        new(
            (int)node.Get("Columns"),
            (int)node.Get("Rows"),
            node.Get("Corner").AsPoint(),
            node.Get("Size").AsPoint(),
            node.GetList("Times", StoredJson.AsReal),
            node.GetList("Frames", StoredJson.AsPacked)
        );
}
