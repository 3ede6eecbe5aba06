using Peridot.Numerics.Geometry;

namespace Peridot.Numerics.Forces;

/// <summary>Reads the energy density and the stress of nodes from their own bonds, changing nothing.</summary>
internal abstract class StressGauge
{
    /// <summary>Room that a line of results needs for a number of nodes.</summary>
    public static int Room(int nodes) => TileLayout.RoundUp(nodes);

    /// <summary>
    /// The energy density's symmetric bilinear form in two displacements, along a line from the tile's left edge. Given two
    /// successive steps, it is the potential energy that central differences conserve exactly.
    /// </summary>
    /// <param name="start">The slot of the line's first node.</param>
    public abstract void Energy(NodeField first, NodeField second, int start, Span<double> energy);

    /// <summary>The Kirchhoff stress Σ (∂W/∂y) ⊗ y along a line; the Cauchy stress when strains are small.</summary>
    /// <param name="energy">Empty, or with <see cref="Room"/> for the energy density, which costs next to nothing more.</param>
    public abstract void Stress(NodeField displacement, int start, Span<Symmetric> stress, Span<double> energy = default);
}
