//! What the OpenAPI document says of all routes alike.

use meander_domain::wire::Failure;
use utoipa::openapi::security::{
    ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityRequirement, SecurityScheme,
};
use utoipa::openapi::{Content, OpenApi, Ref, RefOr, ResponseBuilder};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(title = "Meander", description = "The identity server of Meander."),
    paths(super::verify::verify),
    components(schemas(Failure))
)]
pub struct Document;

pub fn complete(mut document: OpenApi) -> OpenApi {
    let header = |name, what| {
        SecurityScheme::ApiKey(ApiKey::Header(ApiKeyValue::with_description(name, what)))
    };
    document.components.get_or_insert_default().add_security_schemes_from_iter([
        ("person", header("Authorization", "`DPoP` and an access token")),
        ("proof", header("DPoP", "A proof by the device's key (RFC 9449)")),
        ("service", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer))),
    ]);
    let no_scopes: [&str; 0] = [];
    document.security = Some(vec![
        SecurityRequirement::new("person", no_scopes).add("proof", no_scopes),
        SecurityRequirement::new("service", no_scopes),
        SecurityRequirement::default(),
    ]);

    let failure = Content::new(Some(Ref::from_schema_name("Failure")));
    let refusal = ResponseBuilder::new()
        .description("A refusal")
        .content("application/json", failure)
        .build();
    for path in document.paths.paths.values_mut() {
        let operations =
            [&mut path.get, &mut path.post, &mut path.put, &mut path.patch, &mut path.delete];
        for operation in operations.into_iter().flatten() {
            let responses = &mut operation.responses.responses;
            responses.entry("default".to_owned()).or_insert_with(|| refusal.clone().into());
            for response in responses.values_mut() {
                if let RefOr::T(response) = response
                    && response.description.is_empty()
                {
                    "The answer".clone_into(&mut response.description);
                }
            }
        }
    }
    document
}
