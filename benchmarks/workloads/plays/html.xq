(: The plays as pages, by a recursive transformation. :)
declare function local:render($node as node()) as node()* {
  typeswitch ($node)
    case text() return $node
    case element(TITLE) return <h2>{string($node)}</h2>
    case element(SPEAKER) return <b>{string($node)}</b>
    case element(LINE) return <p>{$node/node() ! local:render(.)}</p>
    case element() return <div class="{lower-case(name($node))}">{$node/* ! local:render(.)}</div>
    default return ()
};

for $play in collection()/PLAY
order by $play/TITLE
return <html><body>{local:render($play)}</body></html>
