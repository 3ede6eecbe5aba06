namespace Peridot.Numerics.Materials;

/// <summary>A tensile strength and a fracture energy, which a cohesive law keeps at any spacing that is fine enough for both.</summary>
internal sealed record Cohesion(double Strength, double Energy)
{
    /// <summary>The range of the stretch at which a bond's force ends, over that at which it starts to fall.</summary>
    private const double LeastRatio = 1.1,
        GreatestRatio = 1e4;

    /// <summary>The scatter of a long fall. A short one gets less, since a brittle strip is only as strong as its weakest bonds.</summary>
    private const double FullScatter = 0.3;

    /// <summary>The law for a grid. Where none has both values, it has the energy and the nearest strength.</summary>
    public Softening On(Material material, double spacing)
    {
        // The energy goes as the square of the law's stretches, and their ratio then sets the strength.
        Softening Law(double ratio)
        {
            Softening Scaled(double onset) =>
                Softening.Cohesive(onset, ratio * onset) with
                {
                    Scatter = FullScatter * (1 - 1 / ratio) * (1 - 1 / ratio),
                };
            return Scaled(Math.Sqrt(Energy / FractureEnergy.Of(material, spacing, Scaled(1))));
        }

        double low = LeastRatio,
            high = GreatestRatio;
        while (high > 1.001 * low)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = TensileStrength.Of(material.Form, Law(middle)) > Strength ? (middle, high) : (low, middle);
        }

        return Law(low);
    }
}
