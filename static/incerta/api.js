// The API's reference page.
const reference = document.getElementById("reference");
SwaggerUIBundle({
  domNode: reference,
  url: reference.dataset.description,
  validatorUrl: null, // it would send our address to swagger.io
  deepLinking: false, // it nests a link in every button
  defaultModelsExpandDepth: -1, // each route shows its own schemas
});
