/// Numbers in messages are spelled the same way whatever the caller's locale.
module internal Regge.Numerics.Invariant

open System.Globalization

let inline run ([<InlineIfLambda>] work: unit -> 'T) : 'T =
    let callers = CultureInfo.CurrentCulture

    if callers.Name.Length = 0 then
        work ()
    else
        try
            CultureInfo.CurrentCulture <- CultureInfo.InvariantCulture
            work ()
        finally
            CultureInfo.CurrentCulture <- callers
