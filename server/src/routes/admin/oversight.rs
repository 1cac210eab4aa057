//! Seeing into an organisation, and granting support the same.

use utoipa_axum::routes;
use uuid::Uuid;

use crate::actions::Caller;
use crate::actions::membership::{oversight, report};
use crate::api::{AdminMember, Affected, After, AuditEntry, List, Report, ReportPeriod, Subject};
use crate::http::{Json, Path, Query, Reply, Routes};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_members))
        .routes(routes!(read_audit_log))
        .routes(routes!(grant_support))
        .routes(routes!(make_report))
}

/// Every membership, whatever its status.
#[utoipa::path(get, path = "/v1/organizations/{org}/members", responses((status = OK, body = List<AdminMember>)))]
async fn list_members(
    caller: Caller,
    org: Path<Uuid>,
    Query(After { after }): Query<After>,
) -> Reply<List<AdminMember>> {
    Ok(Json(oversight::list_members(&caller, org.0, after).await?))
}

/// The audit log, oldest first.
#[utoipa::path(get, path = "/v1/organizations/{org}/audit", responses((status = OK, body = List<AuditEntry>)))]
async fn read_audit_log(
    caller: Caller,
    org: Path<Uuid>,
    Query(After { after }): Query<After>,
) -> Reply<List<AuditEntry>> {
    Ok(Json(oversight::read_audit_log(&caller, org.0, after).await?))
}

/// Lets a global admin see this organisation until a time. With no time, it revokes the grant.
#[utoipa::path(put, path = "/v1/organizations/{org}/support-grant", responses((status = OK, body = Affected)))]
async fn grant_support(caller: Caller, org: Path<Uuid>, subject: Json<Subject>) -> Reply<Affected> {
    Ok(Json(oversight::grant_support(&caller, org.0, subject.0).await?))
}

/// How many were active peer mentors in a period, by region and association.
#[utoipa::path(get, path = "/v1/organizations/{org}/report", responses((status = OK, body = Report)))]
async fn make_report(
    caller: Caller,
    org: Path<Uuid>,
    period: Query<ReportPeriod>,
) -> Reply<Report> {
    Ok(Json(report::make(&caller, org.0, period.0).await?))
}
