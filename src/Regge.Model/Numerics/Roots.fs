namespace Regge.Numerics

open System

/// An iteration ran out before it converged. The front door turns this into SolveError.NotConverged.
exception internal NotConvergedException of reason: string

/// Roots of real functions. MathNet's finders stop at an absolute accuracy and find one root; histories need every
/// root, at any scale, to the last digit.
module internal Roots =

    /// Narrows a bracket whose ends (x, f x) differ in sign to a width of `tolerance`, by Chandrupatla's method.
    /// Returns the end that has the sign of the first, so that a caller can stay on the valid side of an event.
    /// Ends that do not differ in sign are an error.
    let narrow (tolerance: float) (f: float -> float) (first: float * float) (second: float * float) : float =
        let keep = snd first > 0.0

        let rec step count (a, fa) (b, fb) (fraction: float) =
            let x = a + fraction * (b - a)
            let fx = f x
            let (b, fb), (c, fc) = if (fx > 0.0) = (fa > 0.0) then (b, fb), (a, fa) else (a, fa), (b, fb)
            let least = max (tolerance / 2.0) (2.3e-16 * max (abs x) (abs b)) / abs (b - x)

            if fx = 0.0 then
                x
            elif least >= 0.5 then
                if (fx > 0.0) = keep then x else b
            elif count > 2200 || Double.IsNaN fx then
                raise (NotConvergedException "a root could not be located")
            else
                let xi, phi = (x - b) / (c - b), (fx - fb) / (fc - fb)

                let next =
                    if phi * phi < xi && (1.0 - phi) * (1.0 - phi) < 1.0 - xi then
                        fx / (fb - fx) * fc / (fb - fc) + (c - x) / (b - x) * fx / (fc - fx) * fb / (fc - fb)
                    else
                        0.5

                step (count + 1) (x, fx) (b, fb) (min (1.0 - least) (max least next))

        if snd first = 0.0 then
            fst first
        elif snd second = 0.0 then
            fst second
        elif (snd first > 0.0 && snd second < 0.0) || (snd first < 0.0 && snd second > 0.0) then
            step 0 first second 0.5
        else
            raise (NotConvergedException $"no root is bracketed between {fst first:G6} and {fst second:G6}")

    /// The root between a and b, where f differs in sign, to the last digit.
    let between (f: float -> float) (a: float) (b: float) : float = narrow 0.0 f (a, f a) (b, f b)

    /// A point of (a, b) where f is negative, if golden-section search for its minimum meets one.
    let private dip (f: float -> float) (a: float) (b: float) : float option =
        let rec search count a b =
            let x, y = b - 0.618034 * (b - a), a + 0.618034 * (b - a)
            let fx, fy = f x, f y

            if fx < 0.0 then Some x
            elif fy < 0.0 then Some y
            elif count = 0 then None
            elif fx < fy then search (count - 1) a y
            else search (count - 1) x b

        search 45 a b

    /// Every root of f over an ascending grid, including close pairs that hide between two grid points.
    let all (f: float -> float) (grid: float[]) : float list =
        let values = Array.map f grid
        let last = grid.Length - 1
        let sameSide i j = (values[i] > 0.0) = (values[j] > 0.0)

        [
            for i in 0..last do
                let before, after = max 0 (i - 1), min last (i + 1)

                if not (sameSide i after) then
                    between f grid[i] grid[after]
                elif sameSide before i && abs values[i] <= min (abs values[before]) (abs values[after]) then
                    let side = if values[i] > 0.0 then 1.0 else -1.0

                    match dip (fun x -> side * f x) grid[before] grid[after] with
                    | Some x -> yield! [ between f grid[before] x; between f x grid[after] ]
                    | None -> ()
        ]
        |> List.distinct
