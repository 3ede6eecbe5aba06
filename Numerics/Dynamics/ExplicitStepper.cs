using Peridot.Numerics.Forces;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Dynamics;

/// <summary>Central differences: ρ (u − 2uⁿ + uⁿ⁻¹)/Δt² + c ρ (u − uⁿ⁻¹)/2Δt = f(uⁿ) + b.</summary>
internal sealed class ExplicitStepper(Tile tile, Workers workers, Peers peers, ForceTerm[] further) : Stepper(tile, workers, peers, further)
{
    /// <summary>See <see cref="Sensing"/>.</summary>
    private const double Viscosity = 0.3;

    protected override async ValueTask SolveAsync()
    {
        double step = Tile.Schedule.TimeStep,
            drag = Tile.Problem.Damping * step / 2;

        // A node that crosses two cells in a step has outrun every wave.
        double limit = 2 * Tile.Problem.Grid.MeanSpacing;

        // The first step is half a kick from the initial velocity.
        var update =
            Tile.Step == 0
                ? new Update(1, 1 / (1 + drag), step * step / 2, Damage: true, limit)
                : new Update(1, (1 - drag) / (1 + drag), step * step / (1 + drag), Damage: true, limit);
        NodeField current = Tile.Current,
            next = Tile.Previous;
        var contact = Tile.Contact;
        Tile.Conditions.Mark(next);
        if (contact is not null)
            await contact.SenseAsync(new Sensing(current, next, Viscosity: Viscosity), Workers, Peers);
        int runaway = Tile.Forces.Apply(update, Tile.Layout.Owned, current, next, Workers);
        if (runaway != BondForces.Bounded)
            throw Divergence.At(Tile, Tile.Position(runaway));
        AddForces(current, next, update.Gain, Tile.Time);
        contact?.Add(next, update.Gain);
        contact?.Commit();
        if (Tile.Cell.IsDriven)
            await Tile.Cell.AdvanceAsync(Workers, Peers);
        if (contact is { Tools.Exist: true })
            await contact.Tools.ProjectAsync(next, update.Gain, Peers);
        Tile.Conditions.Constrain(current, next, update.Gain, Tile.Time, step);
        Tile.Conditions.AddWork(next, lastPart: Tile.Step == 0 ? 0.25 : 0.5, earlierPart: 0);
    }
}
