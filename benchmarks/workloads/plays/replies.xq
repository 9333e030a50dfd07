(: Who most often answers whom. :)
(for $speech in collection()//SPEECH
 let $next := $speech/following-sibling::SPEECH[1]
 where $next
 group by $pair := $speech/SPEAKER[1] || ' / ' || $next/SPEAKER[1]
 order by count($speech) descending, $pair
 return <pair times="{count($speech)}">{$pair}</pair>)[position() <= 20]
