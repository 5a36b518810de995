/// The times of a history's rows, and the rows of one that is symmetric in time.
module internal Regge.Rows

/// The row at −t. A zero stays +0.
let mirror (columns: Column[]) (row: float[]) : float[] =
    Array.map2 (fun (column: Column) value -> if column.Parity = Parity.Odd then 0.0 - value else value) columns row

/// The row of a universe that is larger by a factor.
let scale (columns: Column[]) (factor: float) (row: float[]) : float[] =
    Array.map2 (fun (column: Column) value -> 0.0 + value * pown factor column.Dimension.Power) columns row

/// The row with its clock put forward.
let delay (columns: Column[]) (time: float) (row: float[]) : float[] =
    Array.map2 (fun column value -> if column = Column.Time then value + time else value) columns row

/// The times t ≥ 0 among `count` evenly spaced from −duration to duration, ascending; the last is exact.
let laterTimes (count: int) (duration: float) : float[] =
    let first = count / 2
    Array.init (count - first) (fun i -> duration * (float (2 * (first + i) - count + 1) / float (count - 1)))

/// All `count` rows, from those at `laterTimes`.
let bothSides (columns: Column[]) (count: int) (later: float[][]) : float[][] =
    let earlier = count / 2

    Array.init count (fun i ->
        if i >= earlier then later[i - earlier] else mirror columns later[count - 1 - i - earlier])

/// `count` evenly spaced times from 0 to duration; the last is exact.
let times (count: int) (duration: float) : float[] =
    Array.init count (fun i -> duration * (float i / float (count - 1)))

/// |Σ terms| / Σ |terms|.
let residual (terms: float[]) : float =
    let size = Array.sumBy abs terms
    if size = 0.0 then 0.0 else abs (Array.sum terms) / size
