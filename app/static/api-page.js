// Starts Swagger UI, with a plugin that shows a choice of schemas by their names. By itself it
// shows the nine models as "object | object | ...".

/** Such as "black | sabr" or "array<Curve | string>"; undefined where Swagger UI's own words do. */
function namesOf(schema, typeOf) {
  const choices = schema?.oneOf ?? schema?.anyOf;
  if (choices) {
    const tagOf = (choice) => choice.properties?.[schema.discriminator?.propertyName]?.const;
    const names = choices.map(
      (choice) => tagOf(choice) ?? namesOf(choice, typeOf) ?? typeOf(choice),
    );
    return [...new Set(names)].join(" | ");
  }
  if (schema?.enum) return schema.enum.join(" | ");
  const [container, item] =
    schema?.type === "array" ? ["array", schema.items] : ["map", schema?.additionalProperties];
  if (item && typeof item === "object") {
    return `${container}<${namesOf(item, typeOf) ?? typeOf(item)}>`;
  }
  return schema?.type === "object" ? schema.title : undefined;
}

const schemasByName = {
  wrapComponents: {
    JSONSchema202012KeywordType: (Original, system) => (props) => {
      const names = namesOf(props.schema, system.fn.jsonSchema202012.getType);
      const className = "json-schema-2020-12__attribute json-schema-2020-12__attribute--primary";
      return names
        ? system.React.createElement(
            "strong",
            { className, style: { textTransform: "none" } },
            names,
          )
        : system.React.createElement(Original, props);
    },
  },
};

const place = document.getElementById("api");
SwaggerUIBundle({
  domNode: place,
  url: place.dataset.document,
  plugins: [schemasByName],
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  validatorUrl: null,
});
