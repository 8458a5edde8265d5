"""The page's controls, as a planner finds them."""


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def press(within, name):
    within.get_by_role("button", name=name, exact=True).click()


def confirm(page, verb):
    press(page.get_by_role("dialog"), verb)


def choose(page, label):
    """A node or a link, from the list beside the map."""
    page.get_by_label("Find a node or link").fill(label)
    page.locator(".ranking .name").get_by_text(label, exact=True).click()
    return region(page, "Selection")


def file(name, text):
    return {"name": name, "mimeType": "text/csv", "buffer": text.encode()}


def visit(page, api, place):
    """Sign in, and open a network by its name, or a comparison as diff/FIRST/SECOND."""
    page.goto(f"{api.url}/#token={api.token}")
    page.get_by_role("heading", name="Stored networks").wait_for()
    page.goto(f"{api.url}/#/{place if '/' in place else f'networks/{place}'}")
    region(page, "Figures" if "/" in place else "At a glance").wait_for()
