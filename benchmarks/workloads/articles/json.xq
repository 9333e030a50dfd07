(: The sections and references as JSON, written and read back. :)
declare namespace array = "http://www.w3.org/2005/xpath-functions/array";

let $records := array {
  for $article in collection()/article
  return map {
    'title': normalize-space(($article/front//article-title)[1]),
    'sections': array {
      $article//sec ! map {'title': string(title[1]), 'text': array {p ! string()}}
    },
    'references': array {
      $article//ref ! map {'authors': array {.//surname ! string()}, 'year': string((.//year)[1])}
    }
  }
}
for $record in parse-json(serialize($records, map {'method': 'json'}))?*
order by $record?title
return <article sections="{array:size($record?sections)}"
                authors="{count($record?references?*?authors?*)}">{$record?title}</article>
