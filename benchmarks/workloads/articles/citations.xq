(: Each article's references, joined to the places that cite them. :)
for $article in collection()/article
let $doi := string(($article/front//article-id[@pub-id-type = 'doi'])[1])
order by $doi
return <article doi="{$doi}">{
  for $reference in $article//ref
  let $places := $article//xref[@rid = $reference/@id]
  where count($places) > 1
  return <cited id="{$reference/@id}" times="{count($places)}"/>
}</article>
