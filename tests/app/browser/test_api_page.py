from playwright.sync_api import expect


def test_a_choice_of_schemas_is_shown_by_their_names(page, live):
    page.goto(f"{live.url}/docs")
    operation = page.locator(".opblock", has=page.locator("[data-path='/swaption/price']"))
    operation.locator(".opblock-summary-control").click()
    request = operation.locator(".opblock-section-request-body")
    request.get_by_role("tab", name="Schema").click()
    expect(request).to_contain_text("black | displaced_diffusion | jump_diffusion")
    expect(request).not_to_contain_text("object | object")
