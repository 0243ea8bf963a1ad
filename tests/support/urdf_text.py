"""Small robots, written one element a line."""


def joint(name, parent, child, kind="fixed", inner=""):
    return (f'<joint name="{name}" type="{kind}">'
            f'<parent link="{parent}"/><child link="{child}"/>{inner}</joint>')


def robot(links, *elements):
    """The links are on line 1, and the first element is on line 2."""
    declared = "".join(f'<link name="{link}"/>' for link in links.split())
    return "\n".join([f'<robot name="r">{declared}', *elements, "</robot>\n"])
