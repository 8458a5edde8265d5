// An analysis's rows as a graph, and what falls off it when one element is lost.

/** Nodes get `index` and `links`, links and recommendations get `ends`, and all get `kind` and `label`. */
export function graphOf({ analysis, namesakes, groupLinks, builtLinks }) {
  const labels = new Map(Object.entries(namesakes));
  const nodes = analysis.nodes.map((row, index) => ({
    ...row,
    kind: "node",
    label: labels.get(row.id) ?? row.name,
    index,
    links: [],
  }));
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const joining = (kind) => (row) => {
    const ends = [byId.get(row.source), byId.get(row.target)];
    return { ...row, kind, ends, label: `${ends[0].label} – ${ends[1].label}` };
  };
  const links = analysis.links.map(joining("link"));
  const ranks = new Map(Object.entries(builtLinks));
  for (const link of links) link.builtAs = ranks.get(link.id);
  for (const link of links) for (const end of link.ends) end.links.push(link);
  const linkById = new Map(links.map((link) => [link.id, link]));
  const members = new Map(Object.entries(groupLinks));
  const groups = (analysis.riskGroups ?? []).map((row) => ({
    ...row,
    kind: "risk group",
    id: row.name,
    label: row.name,
    members: (members.get(row.name) ?? []).flatMap((id) => linkById.get(id) ?? []),
  }));
  const groupByName = new Map(groups.map((group) => [group.id, group]));
  const linksOf = (ids) => (ids ?? []).flatMap((id) => linkById.get(id) ?? []);
  const services = (analysis.services ?? []).map((row) => ({
    ...joining("service")(row),
    paths: [row.route, row.backupRoute].map((ids) => ids?.map((id) => byId.get(id) ?? { label: id })),
    routes: [row.routeLinks, row.backupRouteLinks].map(linksOf),
    singlePoints: [
      ...(row.dependsOnRiskGroups ?? []).map((name) => groupByName.get(name)),
      ...linksOf(row.dependsOn),
      ...(row.dependsOnNodes ?? []).flatMap((id) => byId.get(id) ?? []),
    ],
  }));
  for (const one of [...nodes, ...links, ...groups]) one.takesDown = [];
  for (const service of services) for (const point of service.singlePoints) point.takesDown.push(service);
  const recommendations = analysis.recommendations.map(joining("recommendation"));
  const isExcerpt = nodes.length + links.length < analysis.network.nodeCount + analysis.network.linkCount;
  return { nodes, links, groups, services, recommendations, isExcerpt };
}

/** The nodes at which a node, a link, a risk group or a service lies. */
export function endsOf(one) {
  const links = one.members ?? [one, ...(one.routes?.flat() ?? [])];
  return one.kind === "node" ? [one] : links.flatMap((link) => link.ends);
}

export const otherEnd = (link, node) => link.ends[link.ends[0] === node ? 1 : 0];

/** The connected parts without the `lost` nodes and links, largest first. */
export function components(nodes, lost = []) {
  const seen = new Set(lost);
  const parts = [];
  for (const start of nodes) {
    if (seen.has(start)) continue;
    const part = [start];
    seen.add(start);
    for (const node of part) {
      for (const link of node.links) {
        const next = otherEnd(link, node);
        if (seen.has(link) || seen.has(next)) continue;
        seen.add(next);
        part.push(next);
      }
    }
    parts.push(part);
  }
  return parts.sort((one, other) => other.length - one.length);
}

/** The nodes that lose the largest component, or with `sources` (a set of ids) all of those. */
export function cutOff(graph, lost, sources) {
  const absent = [...graph.nodes, ...graph.links].filter((one) => one.availability === 0);
  if (["recommendation", "service"].includes(lost.kind)) return [];
  const served = (parts) =>
    (sources.size
      ? parts.filter((part) => part.some((node) => sources.has(node.id)))
      : parts.slice(0, 1)
    ).flat();
  // A risk group takes the whole segment of each of its links.
  const segments = new Set(lost.members?.map((link) => link.segment ?? NaN));
  const taken = [...graph.nodes, ...graph.links].filter((one) => segments.has(one.segment));
  const before = served(components(graph.nodes, absent));
  const after = new Set(served(components(before, [...absent, ...taken, ...(lost.members ?? [lost])])));
  return before.filter((node) => node !== lost && !after.has(node));
}
