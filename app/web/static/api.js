// Without validatorUrl: null, the page would ask another host to check the description.
SwaggerUIBundle({ url: "/openapi.json", dom_id: "#api", validatorUrl: null, deepLinking: true });
