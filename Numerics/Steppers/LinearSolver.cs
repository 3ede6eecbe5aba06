using Peridot.Numerics.Dynamics;
using Peridot.Numerics.Forces;
using Peridot.Numerics.Solvers;

namespace Peridot.Numerics.Steppers;

/// <summary>
/// Solves for a move of the free components from products with the stiffness, on all tiles at once. Each residual is answered by moving
/// every node alone, and the <see cref="CoarseSpace"/> as a whole.
/// </summary>
internal sealed class LinearSolver(Tile tile, Freedom freedom, FieldAlgebra algebra, Workers workers, Peers peers)
{
    /// <summary>A coarse space that bonds or contact have outdated is built anew after so many rounds, which cost about as much.</summary>
    private const int StaleRounds = 150;

    /// <summary>A solve is given up once it has gained nothing for so many rounds, and as many again as it had taken before.</summary>
    private const int Patience = 200;

    private readonly NodeField residual = algebra.New(),
        direction = algebra.New(),
        product = algebra.New(),
        eased = algebra.New(),
        arms = algebra.New(),
        softness = algebra.New();
    private (NodeField Shadow, NodeField Second, NodeField Best)? unsymmetric;
    private Support[] supports = [];
    private CoarseSpace? coarse;
    private double inertia = double.NaN,
        supported;
    private int rounds;
    private bool isOutdated;
    private (double Norm, int Round) least;

    public delegate ValueTask Stiffness(NodeField direction, NodeField product);

    /// <summary>How far the present solve has come, from 0 to 1.</summary>
    public double Progress { get; private set; }

    /// <summary>A stiffness far below any of the body's, which stands in for its stress where nothing holds it.</summary>
    public double Floor { get; } = 1e-3 * tile.Problem.Material.Moduli.Mu / tile.Problem.Grid.Size.Dot(tile.Problem.Grid.Size);

    /// <summary>A field that others may use between solves.</summary>
    public NodeField Room => product;

    /// <summary>Forgets all that a checkpoint does not hold.</summary>
    public void Reset() => (coarse, inertia) = (null, double.NaN);

    public void Outdate() => isOutdated = true;

    /// <summary>Stops at a residual relative to the load, or else with the best that it has.</summary>
    /// <param name="at">The displacement at which the stiffness is taken.</param>
    /// <param name="resistance">The part of the stiffness that is in proportion to the density.</param>
    public async ValueTask SolveAsync(
        Stiffness stiffness,
        NodeField at,
        double resistance,
        NodeField load,
        double relative,
        bool symmetric,
        NodeField solution
    )
    {
        solution.Clear();
        load.CopyTo(residual);
        double first = await algebra.NormAsync(load);
        Progress = first > 0 && relative < 1 ? 0 : 1;
        if (Progress == 1)
            return;
        await PrepareAsync(at, resistance);
        await (symmetric ? ConjugateAsync(stiffness, first, relative, solution) : StabilisedAsync(stiffness, first, relative, solution));
    }

    private async ValueTask PrepareAsync(NodeField at, double resistance)
    {
        supports = [.. tile.Contact?.Supports() ?? []];
        double count = await peers.SumAsync(new ExactSum([supports.Length + (tile.Contact?.Closed().Count() ?? 0), freedom.Held.Length]));
        bool isNew = !(resistance <= 2 * inertia && inertia <= 2 * resistance);
        if (!isNew && !(isOutdated && rounds > StaleRounds) && Math.Abs(count - supported) <= 0.2 * Math.Min(count, supported))
            return;
        (inertia, supported, rounds, isOutdated, coarse) = (resistance, count, 0, false, null);
        var diagonals = tile.Parts.ToDictionary(part => part, CoarseSpace.Diagonal);
        double Diagonal(int index) => diagonals[tile.PartOf(index)!];
        freedom.Fill(softness, index => 1 / (Diagonal(index) + resistance * tile.Density(index)));

        // Where inertia outweighs the stiffness of all but the shortest waves, nodes alone will do.
        double heaviest = tile.Problem.Composite?.Kinds.Max(kind => kind.Density) ?? tile.Problem.Material.Density;
        if (resistance * Math.Pow(tile.Problem.StableStep(), 2) > 0.02)
            return;
        var held = freedom.Held.Select(one => new Support(one.Index, one.Way, Diagonal(one.Index)));
        coarse = await CoarseSpace.BuildAsync(
            tile,
            at,
            arms,
            index => Floor + resistance * tile.Density(index),
            Floor + resistance * heaviest,
            held.Concat(supports),
            workers,
            peers
        );
    }

    private async ValueTask EaseAsync(NodeField load, double norm)
    {
        rounds++;
        algebra.Each((_, of) => Freedom.Multiply(of(eased), of(softness), of(load)));
        foreach (var (index, normal, stiffness) in supports)
        {
            double own = Math.Max(softness.X[index], softness.Y[index]);
            eased[index] -= stiffness * own / (1 + stiffness * own) * eased[index].Dot(normal) * normal;
        }

        if (coarse is not null)
            await coarse.AddAsync(load, norm, eased, peers);
        freedom.Confine(eased);
    }

    private bool GoesOn(int round, double norm, double first, double relative)
    {
        Progress = Math.Max(Progress, Math.Min(1, Math.Log(norm / first) / Math.Log(relative)));
        least = round == 0 || norm < 0.9 * least.Norm ? (norm, round) : least;
        return norm > relative * first && norm < 1e6 * first && round < 2 * least.Round + Patience;
    }

    private async ValueTask ConjugateAsync(Stiffness stiffness, double first, double relative, NodeField solution)
    {
        double before = 0,
            norm = first;
        for (int round = 0; GoesOn(round, norm, first, relative); round++)
        {
            await EaseAsync(residual, norm);
            double work = await algebra.DotAsync(residual, eased);
            algebra.Combine(direction, 1, eased, round == 0 ? 0 : work / before, round == 0 ? eased : direction);
            await stiffness(direction, product);
            double step = work / await algebra.DotAsync(direction, product);

            // The step is negative for the turn of a free body that is pressed, whose balance is unstable but is the one that is meant.
            if (!double.IsFinite(step))
                return;
            algebra.Combine(solution, 1, solution, step, direction);
            algebra.Combine(residual, 1, residual, -step, product);
            (before, norm) = (work, await algebra.NormAsync(residual));
        }
    }

    /// <summary>Van der Vorst's stabilised biconjugate gradients, for any stiffness.</summary>
    private async ValueTask StabilisedAsync(Stiffness stiffness, double first, double relative, NodeField best)
    {
        var (shadow, second, solution) = unsymmetric ??= (algebra.New(), algebra.New(), algebra.New());
        residual.CopyTo(shadow);
        residual.CopyTo(direction);
        solution.Clear();
        double lowest = first,
            rho = first * first;
        for (int round = 0; GoesOn(round, lowest, first, relative); round++)
        {
            await EaseAsync(direction, await algebra.GreatestAsync(direction));
            await stiffness(eased, product);
            double alpha = rho / await algebra.DotAsync(shadow, product);
            if (!double.IsFinite(alpha))
                return;
            algebra.Combine(solution, 1, solution, alpha, eased);
            algebra.Combine(residual, 1, residual, -alpha, product);
            await EaseAsync(residual, await algebra.GreatestAsync(residual));
            await stiffness(eased, second);
            double omega = await algebra.DotAsync(second, residual) / Math.Max(await algebra.DotAsync(second, second), double.Epsilon),
                before = rho;
            algebra.Combine(solution, 1, solution, omega, eased);
            algebra.Combine(residual, 1, residual, -omega, second);
            if (await algebra.NormAsync(residual) is var norm && norm < lowest)
            {
                lowest = norm;
                solution.CopyTo(best);
            }

            rho = await algebra.DotAsync(shadow, residual);
            algebra.Combine(direction, 1, direction, -omega, product);
            algebra.Combine(direction, 1, residual, rho / before * alpha / omega, direction);
        }
    }
}
