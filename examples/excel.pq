// Prices a trade file on a quote file, and loads a row for each trade into Excel.
// This recipe has not been run in Excel.
//
// Data > Get Data > From Other Sources > Blank Query > Advanced Editor, then paste it and set the
// first three lines. Choose Anonymous access, and give the folder and the service one privacy level.
let
    Service = "http://127.0.0.1:8000",
    Folder = "C:\cds-pricer\examples\",
    // Only if the service has keys. It is sent in a header, and is saved with the workbook.
    Key = "",

    // The service gives up after 300 seconds by default, and Power Query after 100.
    Patience = #duration(0, 0, 6, 0),

    // An error is a problem document. Show its detail, not only its status.
    Post = (route as text, contentType as text, body as binary) as record =>
        let
            Answer = Json.Document(Web.Contents(Service, [
                RelativePath = route,
                Headers = [#"Content-Type" = contentType]
                    & (if Key = "" then [] else [#"X-API-Key" = Key]),
                Content = body,
                Timeout = Patience,
                ManualStatusHandling = {400, 404, 413, 422, 500, 503}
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

    Quotes = Import("curves/import", {Part("file", "quotes.csv"), Part("defaults", "rates.json")}),
    Blotter = Import("portfolio/import", {Part("file", "trades.csv")}),
    Curves = Record.FromList(Quotes[curves], List.Transform(Quotes[curves], each [name])),
    Book = Post("portfolio/price", "application/json", Json.FromValue([
        curves = Record.FromList(
            List.Transform(Quotes[curves], each [definition]), Record.FieldNames(Curves)
        ),
        trades = Blotter[trades],
        risk = true
    ])),

    Details = (part as record) as list =>
        List.Transform(Record.FieldOrDefault(part, "warnings", {}), each [detail]),

    // Each currency has columns of its own, so that no column's sum adds dollars to euros.
    Figures = {"present_value", "cs01", "ir01"},
    Headings = (currency as text) as list => List.Transform(Figures, each _ & " " & currency),

    TradeRow = (trade as record, priced as record) as record =>
        let
            Curve = Record.FieldOrDefault(Curves, trade[curve], []),
            Result = Record.FieldOrDefault(priced, "result", []),
            Risk = Record.FieldOrDefault(Result, "risk", Record.FieldOrDefault(Result, "greeks", [])),
            Amounts = {Result[present_value]?, Risk[cs01]?, Risk[ir01]?}
        in
            [
                id = trade[id],
                curve = trade[curve],
                currency = Curve[currency]?,
                problem = Record.FieldOrDefault(priced, "error", [])[detail]?,
                warnings = Text.Combine(List.Distinct(Details(Result) & Details(Curve)), " ")
            ]
            & (
                if Record.HasFields(priced, "result")
                then Record.FromList(Amounts, Headings(Curve[currency]))
                else []
            ),
    TradeRows = List.Transform(
        List.Zip({Blotter[trades], Book[results]}), each TradeRow(_{0}, _{1})
    ),

    // Warnings about a whole file, or the whole book, get rows of their own at the top.
    WarningRows = (about as text, answer as record) as list =>
        List.Transform(Details(answer), each [id = about, warnings = _]),
    Rows = WarningRows("(quotes)", Quotes) & WarningRows("(trades)", Blotter)
        & WarningRows("(book)", Book) & TradeRows,

    Columns = {"id", "curve", "currency"}
        & List.Combine(List.Transform(Record.FieldNames(Book[totals]), Headings))
        & {"problem", "warnings"}
in
    Table.FromRecords(Rows, Columns, MissingField.UseNull)
