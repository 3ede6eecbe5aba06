using System.Collections.Concurrent;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Laws;
using Peridot.Numerics.Materials;

namespace Peridot.Numerics.Dynamics;

/// <summary>A material as it lies in one region or grain.</summary>
/// <param name="Kind">Its number among the <see cref="Composite.Kinds"/>.</param>
internal sealed record Phase(Material Material, int Kind);

/// <summary>How the bonds between two phases break.</summary>
/// <param name="Strength">Null if it follows from the spacing.</param>
internal sealed record Interface(double Energy, double? Strength);

/// <summary>The materials of a specimen, and where each lies.</summary>
/// <param name="Kinds">The materials, before any is turned.</param>
/// <param name="Heats">The thermal strain of each kind, which depends on the time alone.</param>
/// <param name="PhaseAt">The number of the phase at a point.</param>
/// <param name="Between">For two kinds, in either order; null where no interface is given.</param>
internal sealed record Composite(
    IReadOnlyList<Material> Kinds,
    IReadOnlyList<Signal?> Heats,
    IReadOnlyList<Phase> Phases,
    Func<Vector3D, int> PhaseAt,
    Func<int, int, Interface?> Between
)
{
    /// <summary>Shares are multiples of this, so that single precision sums them exactly.</summary>
    private const double Quantum = 1.0 / 65536;

    private readonly ConcurrentDictionary<(int, int), Softening?> laws = new();
    private double? stableStep;

    /// <summary>One material everywhere.</summary>
    public static Composite Of(Material material, Signal? heat = null) =>
        new([material], [heat], [new(material, 0)], _ => 0, (_, _) => null);

    public double StableStep(Vector3D spacing) =>
        stableStep ??= Phases
            .Select(phase => phase.Material)
            .DistinctBy(material =>
                (material.Kernel, material.Moduli, material.Density, material.Form.Orthotropy, material.Form.Elasticity)
            )
            .Min(material => BondLaw.Of(material, spacing).StableStep(material.Density));

    /// <summary>
    /// The γ with which a bond between two kinds starts. Each end holds half of it by its own stiffness, and with this their sum is the
    /// harmonic mean of the two.
    /// </summary>
    public double Share(int kind, int other) =>
        Math.Max(1, Math.Round(4 * Modulus(kind) * Modulus(other) / Math.Pow(Modulus(kind) + Modulus(other), 2) / Quantum)) * Quantum;

    /// <summary>
    /// Whether such bonds break by the law of the phase that holds them, as those between grains do unless they are given one.
    /// </summary>
    public bool IsSeamless(int kind, int other) => Kinds[kind] == Kinds[other] && Between(kind, other) is null;

    /// <summary>
    /// Otherwise this is the law of one kind's half; null if it never breaks. Unless it is given, it has the lesser strength and the
    /// lesser fracture energy of the two.
    /// </summary>
    public Softening? Law(int kind, int other) =>
        laws.GetOrAdd((kind, other), _ =>
        {
            Cohesion[] own = [.. new[] { Kinds[kind], Kinds[other] }.Select(material => material.Resistance()).OfType<Cohesion>()];
            var wanted = Between(kind, other)
                ?? (own.Length == 0 ? null : new Interface(own.Min(one => one.Energy), own.Min(one => one.Strength)));
            var material = Kinds[kind];
            double scale = Softness(kind, other);
            return wanted is null ? null
                : wanted.Strength is { } strength ? new Cohesion(scale * strength, scale * wanted.Energy).On(material, material.Spacing)
                : FractureEnergy.Softening(material, material.Spacing, scale * wanted.Energy, 0.2);
        });

    /// <summary>The tensile strength that such a law has.</summary>
    public double? Strength(int kind, int other) =>
        Law(kind, other) is { } law ? TensileStrength.Of(Kinds[kind].Form, law) / Softness(kind, other) : null;

    /// <summary>The stiffness of a kind's own bonds over that of its bonds to another.</summary>
    private double Softness(int kind, int other) => 2 * Modulus(kind) / (Share(kind, other) * (Modulus(kind) + Modulus(other)));

    private double Modulus(int kind) => Kinds[kind].Moduli.Lambda + 2 * Kinds[kind].Moduli.Mu;
}
