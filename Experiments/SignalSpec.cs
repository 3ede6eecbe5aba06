using Peridot.Numerics.Dynamics;

namespace Peridot.Experiments;

/// <summary>One component of something prescribed, in SI units.</summary>
internal abstract record SignalSpec
{
    public abstract Signal Compile();
}

internal sealed record ConstantSignal(double Value) : SignalSpec
{
    public override Signal Compile() => (_, _) => Value;
}

/// <summary>Straight between the points, and constant before the first and after the last.</summary>
internal sealed record TableSignal(double[] Times, double[] Values) : SignalSpec
{
    public override Signal Compile() =>
        (_, time) =>
        {
            int next = Array.BinarySearch(Times, time);
            next = next < 0 ? ~next : next;
            return next == 0 ? Values[0]
                : next == Times.Length ? Values[^1]
                : double.Lerp(Values[next - 1], Values[next], (time - Times[next - 1]) / (Times[next] - Times[next - 1]));
        };
}

/// <param name="Length">The size of the unit of x, y and z.</param>
/// <param name="Time">That of the unit of t.</param>
/// <param name="Unit">That of the result's unit.</param>
internal sealed record FormulaSignal(Term Term, double Length, double Time, double Unit) : SignalSpec
{
    public override Signal Compile()
    {
        var value = Formula.Compile(Term);
        return (position, time) => Unit * value(position / Length, time / Time);
    }
}

/// <summary>Every component. One that is null is left free.</summary>
internal sealed record SignalSet(SignalSpec? X, SignalSpec? Y, SignalSpec? Z)
{
    public SignalSpec? this[int axis] =>
        axis == 0 ? X
        : axis == 1 ? Y
        : Z;
}
