using Peridot.Formats;
using Peridot.Numerics;

var model = await Learner.LearnAsync(args[0]);
Console.WriteLine($"E = {model.Young / 1e9:F0} GPa, critical stretch = {model.CriticalStretch:F4}");

var plate = new Plate(model, width: 60e-9, height: 30e-9, spacing: 0.5e-9);
plate.AddCrack(from: (-30e-9, 0), to: (-15e-9, 0));
plate.AddVelocity(Side.Top, 0, 100);
plate.AddVelocity(Side.Bottom, 0, -100);
var nodes = plate.Run(duration: 8e-12);
Console.WriteLine($"The crack has reached x = {nodes.Where(node => node.Damage > 0.3).Max(node => node.X) * 1e9:F0} nm");
