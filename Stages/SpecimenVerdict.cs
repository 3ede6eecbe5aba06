using Peridot.Formats.Text;
using Peridot.Stages.Prediction;

namespace Peridot.Stages;

/// <summary>What a user must know of a prediction's materials and tools.</summary>
internal static class SpecimenVerdict
{
    public static IEnumerable<string> Warnings(Outcome outcome)
    {
        if (outcome is not { Prediction: { } result, Material: { } material, Experiment.Prediction: { } spec })
            yield break;
        foreach (var (k, load) in spec.Loads.Index().Where(one => one.Item.Tool is not null))
        {
            if (result.History.All(row => row.Totals.Forces[k] == default))
                yield return $"The tool {Fields.Quote(load.Name)} never touched the specimen. Check its place and its motion.";
        }

        var regions = spec.Makeup.Regions;
        if (regions.Count == 0)
            yield break;
        var composite = Composition.Of(outcome.Experiment, material)!;
        string Missed(string what, double strength, double asked) =>
            $"The spacing is too {(strength < asked ? "coarse" : "fine")} for both the fracture energy and the tensile strength of {what}. "
            + $"The energy is kept, and the strength is {Numbers.Brief(strength / 1e6)} MPa instead of {Numbers.Brief(asked / 1e6)} MPa.";
        foreach (var (kind, own) in composite.Kinds.Index())
        {
            string name = Fields.Quote(regions[kind].Name);
            if (own.Softening is null && composite.Kinds.Any(other => other.Softening is not null))
                yield return $"The material {name} has no damage criterion, so it never breaks.";
            if (
                kind > 0
                && own.Cohesion is { } wanted
                && own.Resistance()!.Strength is var had
                && Math.Abs(had / wanted.Strength - 1) > 0.01
            )
                yield return Missed($"the material {name}", had, wanted.Strength);
            for (int other = kind + (regions[kind].Grains is null ? 1 : 0); other < regions.Count; other++)
            {
                if (
                    composite.Between(kind, other)?.Strength is { } asked
                    && composite.Strength(kind, other) is { } strength
                    && Math.Abs(strength / asked - 1) > 0.02
                )
                    yield return Missed($"the interface between {name} and {Fields.Quote(regions[other].Name)}", strength, asked);
            }
        }
    }
}
