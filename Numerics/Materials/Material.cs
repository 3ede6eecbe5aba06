using Peridot.Numerics.Geometry;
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

    public bool IsSolid() => Kernel.Dimensions == 3;

    /// <summary>Of a sheet with free faces, or of a solid. Where they depend on direction, they are those of the mean stiffness.</summary>
    public (double Young, double Poisson) Constants() => IsSolid() ? Moduli.Solid() : (Moduli.Young, Moduli.Poisson);

    /// <summary>Young's modulus along a direction, as far as a solid's depends on that.</summary>
    public double Young(Vector3D direction) => Form.Elasticity?.Young(direction) ?? Moduli.Young;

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

    /// <summary>The same solid with its own axes, and its crystal's, laid in a specimen.</summary>
    public Material Turned(Rotation axes) => Lying(Operator.Crystal.Cubic(axes));

    /// <summary>The same sheet with its axes turned anticlockwise, by an angle in radians.</summary>
    public Material Turned(double angle) =>
        (
            Form.Orthotropy is { } axes ? this with { Form = Form with { Orthotropy = axes with { Angle = axes.Angle + angle } } } : this
        ).Lying(Crystal() is { } own ? own with { Angle = own.Angle + angle } : null);

    /// <summary>The same material lying as some crystal does, if that has its symmetry.</summary>
    public Material Lying(Crystal? crystal)
    {
        var form =
            crystal?.Cube is { } axes && Form.Elasticity is { } stiffness
                ? Form with
                {
                    Elasticity = stiffness with { Axes = axes },
                }
                : Form;
        if (crystal is not { } lying || lying.Fold != Crystal()?.Fold)
            return this with { Form = form };
        Anisotropy? Laid(Anisotropy? own) => own is { Contrast: var contrast } ? new(lying, contrast) : null;
        return this with
        {
            Form = form with { CurvatureAnisotropy = Laid(Form.CurvatureAnisotropy) },
            Softening = Softening is { } law ? law with { Anisotropy = Laid(law.Anisotropy) } : null,
        };
    }

    /// <summary>Null if nothing depends on a crystal's directions.</summary>
    public Crystal? Crystal() => (Softening?.Anisotropy ?? Form.CurvatureAnisotropy)?.Crystal;

    /// <summary>The same kernel with other moduli. A solid's dependence on direction stays in proportion to μ.</summary>
    public Material With(Moduli moduli, double curvature)
    {
        var form = moduli == Moduli ? Form : StableFormFit.Of(Kernel, moduli);
        if (moduli != Moduli && Form.Elasticity is { } old)
            form = form with { Elasticity = form.Elasticity!.Plus(moduli.Mu / Moduli.Mu, old.Deviation()) with { Axes = old.Axes } };
        return this with { Moduli = moduli, Form = form with { Curvature = curvature } };
    }

    /// <summary>The same solid, with a stiffness that departs so from its moduli.</summary>
    public Material Deviating(Elasticity deviation) =>
        this with { Form = Form with { Elasticity = Elasticity.Of(Moduli).Plus(1, deviation) with { Axes = Form.Elasticity!.Axes } } };

    /// <summary>The nearest Poisson's ratio that a fit or a draw may give it.</summary>
    public double Allowed(double poisson) => Math.Clamp(poisson, -0.7, IsSolid() ? 0.42 : 0.7);

    /// <summary>
    /// The strength and the fracture energy that its law has at its spacing, under a pull along x; null if it has none, or the paper's.
    /// </summary>
    public Cohesion? Resistance() =>
        Softening is { } law && Formulation == Formulation.Stable
            ? new(TensileStrength.Of(Form, law), FractureEnergy.Of(this, Spacing, law))
            : null;
}
