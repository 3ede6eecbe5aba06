namespace Peridot.Numerics.Dynamics;

/// <summary>Parts of the method that an interrupted run of an earlier release must do without. All are on unless it says so.</summary>
/// <param name="Grips">Whether bonds that bring a load into the body are given the allowance of <see cref="EdgeGrips"/>.</param>
/// <param name="OneHolder">Whether the last condition that prescribes a node's component is the only one that holds it.</param>
/// <param name="Midpoint">Whether implicit steps conserve energy, where the bond law has one.</param>
/// <param name="Refinement">Whether static and implicit steps are cut where bonds weaken.</param>
/// <param name="TipsPassHoles">Whether the tip of a sample's crack is followed through holes and other cracks.</param>
/// <param name="WholeCells">Whether cracks are laid on the cells' borders, for a law that needs it. A sample's lie where its fields
/// part.</param>
internal sealed record Conventions(
    bool Grips = true,
    bool OneHolder = true,
    bool Midpoint = true,
    bool Refinement = true,
    bool TipsPassHoles = true,
    bool WholeCells = true
)
{
    public static Conventions None { get; } = new(false, false, false, false, false, false);
}
