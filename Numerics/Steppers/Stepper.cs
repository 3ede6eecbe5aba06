using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Steppers;

/// <summary>A force density f other than the bonds'. It adds gain · f/ρ to the target, at the tile's own nodes.</summary>
internal delegate void ForceTerm(NodeField displacement, NodeField target, double gain, double time);

/// <summary>Moves one tile on in time, in step with its <see cref="Peers"/>. A way of stepping is a subclass.</summary>
internal abstract class Stepper(Tile tile, Workers workers, Peers peers, ForceTerm[] further)
{
    private bool started;

    /// <summary>Is told when the tile holds a state within a step, and what part of that step is still to come.</summary>
    public Func<double, ValueTask>? Paused { get; set; }

    protected Tile Tile => tile;

    protected Workers Workers => workers;

    protected Peers Peers => peers;

    protected bool HasFurtherForces => further.Length > 0;

    /// <summary>Roughly what part of the present step is done.</summary>
    public virtual double Progress => 0;

    /// <param name="peers">Null if the tile is the whole grid.</param>
    /// <param name="further">Forces besides the bonds' and the problem's loads.</param>
    public static Stepper Of(Tile tile, Workers workers, Peers? peers = null, params ForceTerm[] further)
    {
        if (tile.Layout.Owned != tile.Problem.Grid.Box && peers is null)
            throw new ArgumentException("A part of the grid needs peers.", nameof(tile));
        peers ??= Peers.None(tile);
        return tile.Problem.Stepping == Stepping.Explicit
            ? new ExplicitStepper(tile, workers, peers, further)
            : new ImplicitStepper(tile, workers, peers, further, tile.Problem.Stepping == Stepping.Static);
    }

    /// <summary>
    /// Brings a tile that has taken no step into the state that its problem starts from. The first step does so otherwise.
    /// </summary>
    public async ValueTask StartAsync()
    {
        if (started || tile.Step > 0)
            return;
        started = true;
        if (tile.Problem.Preload)
            await new ImplicitStepper(tile, workers, peers, further, isStatic: true).PreloadAsync();
    }

    /// <summary>The same for a tile without peers.</summary>
    public void Start() => StartAsync().AsTask().GetAwaiter().GetResult();

    /// <summary>Takes one step, and leaves the ghosts of <see cref="Tile.Current"/> up to date.</summary>
    /// <exception cref="NumericsException">The run diverged, or an implicit step did not converge.</exception>
    public async ValueTask AdvanceAsync()
    {
        await StartAsync();
        await SolveAsync();
        tile.Turn();
        tile.Step++;
        await peers.ReceiveAsync(tile.Current);
    }

    /// <summary>The same for a tile without peers, which never waits.</summary>
    public void Advance()
    {
        var step = AdvanceAsync();
        if (!step.IsCompletedSuccessfully)
            step.AsTask().GetAwaiter().GetResult();
    }

    /// <summary>All tiles must ask at the same point.</summary>
    public ValueTask<TileTotals> TotalsAsync() => TileTotals.OfAsync(tile, workers, peers);

    /// <summary>
    /// Writes the new displacement of the owned nodes over <see cref="Tile.Previous"/>, and sends the peers their ghosts of it.
    /// </summary>
    protected abstract ValueTask SolveAsync();

    /// <summary>Adds gain · f/ρ to a target, for the loads and every further force.</summary>
    protected void AddForces(NodeField displacement, NodeField target, double gain, double time)
    {
        tile.Conditions.Load(target, gain, time);
        foreach (var term in further)
            term(displacement, target, gain, time);
    }
}
