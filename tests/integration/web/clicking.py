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
