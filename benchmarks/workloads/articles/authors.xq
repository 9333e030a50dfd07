(: An index of the cited authors. :)
for $name in collection()//ref//name[surname]
let $key := upper-case($name/surname[1])
group by $key
order by $key
return <author name="{$key}">{string-join(sort(distinct-values($name/given-names)), ', ')}</author>
