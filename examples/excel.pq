// Prices a trade file on a quote file, and loads a row for each trade into Excel.
// This recipe has not been run in Excel.
//
// Data > Get Data > From Other Sources > Blank Query > Advanced Editor, then paste it and set the
// first two lines. Choose Anonymous access, and give the folder and the service one privacy level.
let
    Service = "http://127.0.0.1:8000",
    Folder = "C:\cds-pricer\examples\",

    // A refusal is a problem document. Show its detail, not only its status.
    Post = (route as text, contentType as text, body as binary) as record =>
        let
            Answer = Json.Document(Web.Contents(Service, [
                RelativePath = route,
                Headers = [#"Content-Type" = contentType],
                Content = body,
                ManualStatusHandling = {400, 404, 413, 422, 503}
            ]))
        in
            if Record.HasFields(Answer, "code") then error Answer[detail] else Answer,

    // Power Query has no multipart forms, so the body is put together here.
    Boundary = "cds-pricer-7d1f4c9a",
    Part = (field as text, file as text) as binary =>
        Binary.Combine({
            Text.ToBinary(
                "--" & Boundary & "#(cr,lf)Content-Disposition: form-data; name=""" & field
                    & """; filename=""" & file & """#(cr,lf)#(cr,lf)"
            ),
            File.Contents(Folder & file),
            Text.ToBinary("#(cr,lf)")
        }),
    Import = (route as text, parts as list) as record =>
        let
            Body = Binary.Combine(parts & {Text.ToBinary("--" & Boundary & "--#(cr,lf)")}),
            Answer = Post(route, "multipart/form-data; boundary=" & Boundary, Body),
            First = Answer[errors]{0}
        in
            if List.IsEmpty(Answer[errors]) then Answer
            else error route & ", row " & Text.From(First[row]) & ": " & First[detail],

    Curves = Import(
        "curves/import", {Part("file", "quotes.csv"), Part("defaults", "rates.json")}
    )[curves],
    Trades = Import("portfolio/import", {Part("file", "trades.csv")})[trades],
    Book = Post("portfolio/price", "application/json", Json.FromValue([
        curves = Record.FromList(
            List.Transform(Curves, each [definition]), List.Transform(Curves, each [name])
        ),
        trades = Trades,
        risk = true
    ])),

    Rows = List.Transform(Book[results], (trade) =>
        let
            Result = Record.FieldOrDefault(trade, "result", []),
            Risk = Record.FieldOrDefault(Result, "risk", Record.FieldOrDefault(Result, "greeks", []))
        in
            [
                id = trade[id],
                present_value = Result[present_value]?,
                cs01 = Risk[cs01]?,
                ir01 = Risk[ir01]?,
                problem = Record.FieldOrDefault(trade, "error", [])[detail]?
            ]
    )
in
    Table.FromRecords(Rows)
