using Peridot.Numerics.Operator;

namespace Peridot.Numerics.Materials;

/// <summary>How forces and damage follow from a material's constants.</summary>
internal enum Formulation
{
    /// <summary>Forces derive from the non-negative energy of a <see cref="StableForm"/>.</summary>
    Stable,

    /// <summary>The free-surface operator and tanh damage function of You et al.</summary>
    Paper,
}

/// <summary>A peridynamic material, in SI units.</summary>
/// <param name="Spacing">The grid spacing at which <see cref="Softening"/> holds.</param>
/// <param name="Form">The kernel's energy as a sum of squares.</param>
internal sealed record Material(Moduli Moduli, double Density, BernsteinKernel Kernel, double Spacing, StableForm Form)
{
    public Formulation Formulation { get; init; }

    /// <summary>How bonds break; null for a material that never does.</summary>
    public Softening? Softening { get; init; }

    /// <summary>What a cohesive <see cref="Softening"/> was made to keep; null for any other.</summary>
    public Cohesion? Cohesion { get; init; }

    /// <summary>How far the constants can be trusted; null unless they were learned from tension tests.</summary>
    public Confidence? Confidence { get; init; }

    public static Material Of(Moduli moduli, double density, BernsteinKernel kernel, double spacing) =>
        new(moduli, density, kernel, spacing, StableFormFit.Of(kernel, moduli));

    /// <summary>The η that goes with every s₀ unless another is asked for, as in the paper; null where η is in proportion to s₀.</summary>
    public double? FixedWidth() => Formulation == Formulation.Paper ? 0.05 : null;

    /// <summary>The same material with s₀ multiplied by a factor, and η with it unless that is fixed.</summary>
    public Material Strengthened(double factor) =>
        Softening is { } law
            ? this with
            {
                Softening = law with
                {
                    CriticalStretch = factor * law.CriticalStretch,
                    Width = FixedWidth() is null ? factor * law.Width : law.Width,
                },
            }
            : this;

    /// <summary>
    /// The same material on another grid. δ/h is kept, and so is the fracture energy: by s₀ ∝ 1/√δ, unless the law is cohesive. A
    /// reserve keeps the strength too, until it is used up.
    /// </summary>
    public Material At(double spacing)
    {
        if (Cohesion is not null && spacing != Spacing)
            return this with { Softening = Cohesion.On(this, spacing), Spacing = spacing };
        double factor = Math.Sqrt(Spacing / spacing);
        var moved = Strengthened(factor) with { Spacing = spacing };
        return moved.Softening is { Reserve: { } reserve } law
            ? moved with { Softening = law with { Reserve = reserve.Keeping(factor) } }
            : moved;
    }

    /// <summary>The same material with its axes turned anticlockwise, by an angle in radians.</summary>
    public Material Turned(double angle) =>
        (
            Form.Orthotropy is { } axes ? this with { Form = Form with { Orthotropy = axes with { Angle = axes.Angle + angle } } } : this
        ).Lying(Crystal() is { } own ? own with { Angle = own.Angle + angle } : null);

    /// <summary>The same material lying as some crystal does, if that has its symmetry.</summary>
    public Material Lying(Crystal? crystal)
    {
        if (crystal is not { } lying || lying.Fold != Crystal()?.Fold)
            return this;
        Anisotropy? Laid(Anisotropy? own) => own is { Contrast: var contrast } ? new(lying, contrast) : null;
        return this with
        {
            Form = Form with { CurvatureAnisotropy = Laid(Form.CurvatureAnisotropy) },
            Softening = Softening is { } law ? law with { Anisotropy = Laid(law.Anisotropy) } : null,
        };
    }

    /// <summary>Null if nothing depends on a crystal's directions.</summary>
    public Crystal? Crystal() => (Softening?.Anisotropy ?? Form.CurvatureAnisotropy)?.Crystal;

    /// <summary>The same kernel with other moduli.</summary>
    public Material With(Moduli moduli, double curvature) =>
        this with { Moduli = moduli, Form = (moduli == Moduli ? Form : StableFormFit.Of(Kernel, moduli)) with { Curvature = curvature } };

    /// <summary>
    /// The strength and the fracture energy that its law has at its spacing, under a pull along x; null if it has none, or the paper's.
    /// </summary>
    public Cohesion? Resistance() =>
        Softening is { } law && Formulation == Formulation.Stable
            ? new(TensileStrength.Of(Form, law), FractureEnergy.Of(this, Spacing, law))
            : null;
}
