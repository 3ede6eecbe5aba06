using Peridot.Formats.Text;
using Peridot.Formats.Toml;
using Peridot.Formats.Units;
using Peridot.Numerics.Geometry;
using Peridot.Numerics.Operator;

namespace Peridot.Experiments;

/// <summary>
/// Turns the elastic constants that engineers use into the stiffness of a solid, or that which acts in the plane of a sheet.
/// </summary>
internal static class ElasticConstants
{
    /// <summary>From E₁ and E₂, ν₁₂ and G₁₂; null unless 'young' is a pair.</summary>
    public static Orthotropy? ReadOrthotropic(Section section, bool planeStrain)
    {
        if (section.Optional("young") is not { Node.List: not null } pair)
            return null;
        var (first, second) = pair.Pair("[E1, E2], along and across the material's axis");
        double along = first.Positive(Dimension.Pressure),
            across = second.Positive(Dimension.Pressure),
            poisson = section.Required("poisson", "ν12, the contraction across the axis under a pull along it").Number(-10, 10),
            shear = section.Required("shear", "G12, the shear modulus in the plane").Positive(Dimension.Pressure);
        if (planeStrain)
            section.Complain(
                "is orthotropic, and four constants do not tell its stiffness in plane strain. Give those that act in the plane, and remove 'plane'"
            );
        else if (poisson * poisson * across >= along)
            section.Complain("has elastic constants that no stable solid has: ν12² must be below E1/E2. Check their values and order");
        return double.IsNaN(along + across + poisson + shear) ? null : Orthotropy.Of(along, across, poisson, shear);
    }

    /// <summary>From a table of Voigt constants, or from three each of E, ν and G; null if it has neither.</summary>
    public static Elasticity? ReadAnisotropic(Section section)
    {
        Elasticity stiffness;
        if (section.Optional("stiffness")?.Section() is { } table)
        {
            bool cubic = Elasticity.Names.Except(["c11", "c12", "c44"]).All(name => table.Optional(name) is null);
            double Constant(string name) =>
                table.Required(name, "a cubic solid has c11, c12 and c44, and an orthotropic one all nine").Quantity(Dimension.Pressure);
            stiffness = cubic
                ? Elasticity.Cubic(Constant("c11"), Constant("c12"), Constant("c44"))
                : Elasticity.Of([.. Elasticity.Names.Select(Constant)]);
        }
        else if (section.Optional("young") is { Node.List: not null } young)
        {
            static Vector3D Reversed(Vector3D given) => new(given.Z, given.Y, given.X);
            stiffness = Elasticity.OfModuli(
                young.Vector(Dimension.Pressure, 3, "[E1, E2, E3]"),
                Reversed(section.Required("poisson", "[ν12, ν13, ν23]").Vector(Dimension.Number, 3, "[ν12, ν13, ν23]")),
                Reversed(section.Required("shear", "[G12, G13, G23]").Vector(Dimension.Pressure, 3, "[G12, G13, G23]"))
            );
        }
        else
        {
            return null;
        }

        if (section.File.IsSound && !stiffness.IsStable())
            section.Complain("has elastic constants that no stable solid has. Check their values and order");
        return stiffness;
    }

    /// <summary>{ x, y }: the material's directions along two of a solid's axes. Any two of x, y and z will do.</summary>
    public static Rotation ReadOrientation(Setting setting)
    {
        if (setting.Node?.Table is null)
            return Rotation.AboutZ(double.DegreesToRadians(setting.Number(-360, 360)));
        var table = setting.Section();
        Vector3D?[] given = [.. "xyz".Select(axis => table.Optional($"{axis}")?.Vector(Dimension.Number, 3, "[h, k, l]").Normalised())];
        Vector3D Axis(int axis) => given[axis] ?? (given[(axis + 1) % 3] ?? default).Cross(given[(axis + 2) % 3] ?? default);
        if (
            !(
                Math.Abs(Axis(0).Dot(Axis(1)))
                    + (Axis(0).Cross(Axis(1)) - Axis(2)).Length()
                    + Math.Abs(Axis(0).Length() * Axis(2).Length() - 1)
                < 0.01
            )
        )
            table.Complain(
                "needs two directions at a right angle, such as { x = [1, 1, 1], y = [1, 1, -2] }; a third must make them right-handed"
            );
        return Rotation.Of(Axis(0), Axis(1));
    }

    /// <summary>From any two constants of an isotropic solid.</summary>
    public static Moduli? Read(Section section, bool planeStrain)
    {
        double? young = section.Optional("young")?.Positive(Dimension.Pressure),
            poisson = section.Optional("poisson")?.Number(-0.99, planeStrain ? 0.499 : 0.5);
        double? shear = section.Optional("shear")?.Positive(Dimension.Pressure),
            bulk = section.Optional("bulk")?.Positive(Dimension.Pressure);
        double? lame = section.Optional("lambda")?.Quantity(Dimension.Pressure);
        double[] given = [.. new[] { young, poisson, shear, bulk, lame }.OfType<double>()];
        if (given.Length is not (0 or 2))
            section.Complain($"needs exactly two of 'young', 'poisson', 'shear', 'bulk' and 'lambda', but has {given.Length}");
        if (given.Length != 2 || given.Any(double.IsNaN))
            return null;

        double ratio = (young, poisson, shear, bulk, lame) switch
        {
            (_, { } nu, _, _, _) => nu,
            ({ } e, _, { } g, _, _) => e / (2 * g) - 1,
            ({ } e, _, _, { } k, _) => (3 * k - e) / (6 * k),
            ({ } e, _, _, _, { } l) => 2 * l / (e + l + Math.Sqrt(e * e + 9 * l * l + 2 * e * l)),
            (_, _, { } g, { } k, _) => (3 * k - 2 * g) / (6 * k + 2 * g),
            (_, _, { } g, _, { } l) => l / (2 * (l + g)),
            _ => lame!.Value / (3 * bulk!.Value - lame.Value),
        };
        double modulus = young
            ?? 2 * shear * (1 + ratio)
            ?? 3 * bulk * (1 - 2 * ratio)
            ?? lame!.Value * (1 + ratio) * (1 - 2 * ratio) / ratio;
        if (modulus > 0 && double.IsFinite(modulus) && ratio > -1 && (planeStrain ? ratio < 0.5 : ratio <= 0.5))
            return planeStrain ? Moduli.PlaneStrain(modulus, ratio) : Moduli.PlaneStress(modulus, ratio);
        section.Complain(
            $"has elastic constants that no stable solid has: they give a Poisson's ratio of {Numbers.Brief(ratio)}. Check their values and units"
        );
        return null;
    }
}
